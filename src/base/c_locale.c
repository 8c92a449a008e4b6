#include "base/c_locale.h"

#include <pthread.h>

static locale_t c_locale;

/* The GNU and musl libraries have this one built in, so it cannot fail there. Elsewhere a null one
 * leaves a thread's locale as it is. */
static void make(void) {
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

locale_t rl_c_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make);
    return c_locale;
}
