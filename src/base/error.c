#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[RL_MESSAGE_SIZE];

const char *rl_error_message(void) {
    return message;
}

void rl_error_set(const char *format, ...) {
    char text[RL_MESSAGE_SIZE]; /* the arguments may include the current message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, sizeof message);
}

void rl_error_prefix(const char *format, ...) {
    char context[RL_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    rl_error_set("%s: %s", context, message);
}
