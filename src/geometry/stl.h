/* Reading STL, ASCII or binary. Normals and winding are ignored: inside is found by parity. */
#ifndef RL_GEOMETRY_STL_H
#define RL_GEOMETRY_STL_H

#include "base/notes.h"
#include "geometry/surface.h"

enum { RL_MOST_TRIANGLES = 50000000 };

/* Appends the triangles to `surface`, in file units. `data` has a zero byte after its end. */
rl_status rl_stl_parse(const char *data, size_t size, rl_surface *surface, rl_notes *notes);

rl_status rl_stl_read(const char *path, rl_surface *surface, rl_notes *notes);

#endif
