#include "base/text.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/vec.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t length) {
    return size >= length && memcmp(bytes, mark, length) == 0;
}

/* Without a mark, a first character in ASCII gives the wide encodings away by its zero bytes. */
static const char *wide_encoding(const char *bytes, size_t size) {
    if (starts_with(bytes, size, "\xff\xfe\0\0", 4) ||
        (size >= 4 && !bytes[1] && !bytes[2] && !bytes[3]))
        return "UTF-32LE";
    if (starts_with(bytes, size, "\0\0", 2))
        return "UTF-32BE";
    if (starts_with(bytes, size, "\xff\xfe", 2) || (size >= 2 && !bytes[1]))
        return "UTF-16LE";
    if (starts_with(bytes, size, "\xfe\xff", 2) || (size >= 2 && !bytes[0]))
        return "UTF-16BE";
    return NULL;
}

/* Returns the length of the result, or -1 if the bytes are not in that encoding. */
static ptrdiff_t convert(const char *encoding, const char *bytes, size_t size, char *text,
                         size_t room) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return -1;
    char *in = (char *)bytes;
    char *out = text;
    const bool failed = iconv(converter, &in, &size, &out, &room) == (size_t)-1;
    iconv_close(converter);
    return failed ? -1 : out - text;
}

static void tidy(char *text) {
    char *out = text;
    const char *in = text;
    while (*in) {
        if (strncmp(in, "\xef\xbb\xbf", 3) == 0) {
            in += 3;
        } else if (*in == '\r') {
            in += in[1] == '\n' ? 2 : 1;
            *out++ = '\n';
        } else if (strncmp(in, "\xc2\xa0", 2) == 0 || strncmp(in, "\xe2\x80\xaf", 3) == 0) {
            in += *in == '\xc2' ? 2 : 3;
            *out++ = ' ';
        } else {
            *out++ = *in++;
        }
    }
    *out = '\0';
}

rl_status rl_text_decode_or_guess(const char *bytes, size_t size, char **text, bool *guessed) {
    const size_t room = 3 * size;
    RL_TRY(RL_NEW(*text, room + 1));
    const char *wide = wide_encoding(bytes, size);
    ptrdiff_t length = convert(wide ? wide : "UTF-8", bytes, size, *text, room);
    *guessed = length < 0 && !wide;
    if (*guessed)
        length = convert("WINDOWS-1252", bytes, size, *text, room);
    if (length < 0 || memchr(*text, '\0', (size_t)length)) {
        free(*text);
        *text = NULL;
        return RL_ERROR(RL_BAD_INPUT, "this is not text in a known encoding: save it as UTF-8");
    }
    (*text)[length] = '\0';
    tidy(*text);
    return RL_OK;
}

rl_status rl_text_decode(const char *bytes, size_t size, char **text) {
    bool guessed;
    return rl_text_decode_or_guess(bytes, size, text, &guessed);
}

/* The signs in units, such as the micro sign, have the same byte in most of Windows's code pages.
 * In those of East Asia they are halves of characters, and then stand beside one another. */
static bool has_guessed_letters(const char *name) {
    static const char *const signs[] = {"\u00b5", "\u00b0", "\u00b1", "\u00b2", "\u00b3", "\u00b7"};
    for (const char *at = name; *at; at++) {
        if (isascii((unsigned char)*at))
            continue;
        size_t s = 0;
        while (s < RL_COUNT(signs) && strncmp(at, signs[s], strlen(signs[s])) != 0)
            s++;
        if (s == RL_COUNT(signs) || !isascii((unsigned char)at[strlen(signs[s])]))
            return true;
        at += strlen(signs[s]) - 1;
    }
    return false;
}

bool rl_text_note_guess(const char *name, const char *place, rl_notes *notes) {
    if (!has_guessed_letters(name))
        return false;
    int length = (int)strnlen(name, 60);
    while ((name[length] & 0xc0) == 0x80) /* the middle of a UTF-8 character */
        length++;
    rl_note(notes,
            "%.200s: this is not UTF-8, and as Windows-1252 it reads \"%.*s\": if that is garbled, "
            "save the file as UTF-8",
            place, length, name);
    return true;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

int rl_text_distance(const char *a, const char *b) {
    enum { LONGEST = 48 };
    const int rows = (int)strnlen(a, LONGEST);
    const int columns = (int)strnlen(b, LONGEST);
    int edits[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i > 0 && j > 0)
                best = rl_imin(edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]),
                               rl_imin(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = rl_imin(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    return edits[rows][columns];
}

bool rl_text_is_close(const char *typed, const char *name) {
    const int distance = rl_text_distance(typed, name);
    return distance <= 1 + (int)strlen(name) / 4 ||
           (strlen(typed) > 3 && (strcasestr(name, typed) || strcasestr(typed, name)));
}

rl_status rl_choose_word(const char *what, const char *text, const char *const *words,
                         int *choice) {
    rl_path list = {""};
    const char *nearest = "";
    for (int i = 0; words[i]; i++) {
        rl_path spelt = rl_path_format("%.100s", text);
        for (char *c = strpbrk(spelt.text, "- "); c; c = strpbrk(c, "- "))
            *c = '_';
        if (strcasecmp(spelt.text, words[i]) == 0) {
            *choice = i;
            return RL_OK;
        }
        list = rl_path_format("%s%s%s", list.text, i ? ", " : "", words[i]);
        if (i == 0 || rl_text_distance(text, words[i]) < rl_text_distance(text, nearest))
            nearest = words[i];
    }
    if (rl_text_is_close(text, nearest))
        return RL_ERROR(RL_BAD_INPUT, "the %s \"%.60s\" is not one of %s: did you mean %s?", what,
                        text, list.text, nearest);
    return RL_ERROR(RL_BAD_INPUT, "the %s \"%.60s\" is not available: choose from %s", what, text,
                    list.text);
}
