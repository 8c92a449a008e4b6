/* Files and messages are the same whatever locale a host program has chosen: it could make the
 * decimal point a comma, and "I" no capital of "i". */
#ifndef RL_BASE_C_LOCALE_H
#define RL_BASE_C_LOCALE_H

#include <locale.h>

/* The C locale, which is never freed. */
locale_t rl_c_locale(void);

static inline void rl_locale_restore(const locale_t *previous) {
    uselocale(*previous);
}

/* Gives this thread the locale until the scope ends, and names the one it had `callers_locale`.
 * Other threads keep theirs, so nothing inside a parallel loop may read or write text. */
#define RL_IN_LOCALE(locale)                                                                       \
    __attribute__((cleanup(rl_locale_restore), unused)) const locale_t callers_locale =            \
        uselocale(locale)

/* The first line of each public function that can fail, or that reads or writes text. */
#define RL_IN_C_LOCALE RL_IN_LOCALE(rl_c_locale())

#endif
