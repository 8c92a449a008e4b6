/* The margins of a picture, in pixels. */
#ifndef RL_REPORT_PAGE_H
#define RL_REPORT_PAGE_H

enum {
    RL_WIDEST_VIEW = 1100,
    RL_SHORTEST_PAGE = 330,
    RL_NARROWEST_PAGE = 720,
    RL_SIDE = 24,
    RL_LEGEND = 150,
    RL_HEAD = 62,
    RL_FOOT = 58
};

#endif
