#include "base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* It ends between two characters, since the summary takes no broken UTF-8. */
static void mark_as_cut(char *text) {
    static const char mark[] = " [...]";
    enum { TOP_BITS = 0xc0, CONTINUATION = 0x80 };
    size_t end = RL_NOTE_SIZE - sizeof mark;
    while (end > 0 && ((unsigned char)text[end] & TOP_BITS) == CONTINUATION)
        end--;
    memcpy(text + end, mark, sizeof mark);
}

void rl_note(rl_notes *notes, const char *format, ...) {
    if (!notes || notes->count == RL_MOST_NOTES)
        return;
    char *text = notes->text[notes->count];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, RL_NOTE_SIZE, format, arguments);
    va_end(arguments);
    if (length >= RL_NOTE_SIZE)
        mark_as_cut(text);
    for (int i = 0; i < notes->count; i++)
        if (strcmp(notes->text[i], text) == 0)
            return;
    if (++notes->count == RL_MOST_NOTES)
        snprintf(text, RL_NOTE_SIZE, "there are more notes than can be listed");
}
