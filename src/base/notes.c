#include "base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void rl_note(rl_notes *notes, const char *format, ...) {
    if (!notes || notes->count == RL_MOST_NOTES)
        return;
    char *text = notes->text[notes->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, RL_NOTE_SIZE, format, arguments);
    va_end(arguments);
    for (int i = 0; i < notes->count; i++)
        if (strcmp(notes->text[i], text) == 0)
            return;
    if (++notes->count == RL_MOST_NOTES)
        snprintf(text, RL_NOTE_SIZE, "there are more notes than can be listed");
}
