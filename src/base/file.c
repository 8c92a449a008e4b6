#include "base/file.h"

#include "base/format.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

rl_path rl_path_format(const char *format, ...) {
    rl_path path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.text, sizeof path.text, format, arguments) >= RL_PATH_SIZE)
        path.text[0] = '\0';
    va_end(arguments);
    return path;
}

rl_path rl_path_temporary(const char *path) {
    return rl_path_format("%s%s", path, path[0] ? ".partial" : "");
}

static rl_status read_stream(FILE *file, const char *path, size_t limit, char **data,
                             size_t *size) {
    struct stat status;
    const bool regular = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    size_t capacity = 0;
    size_t wanted = regular ? (size_t)status.st_size : 0;
    for (*size = 0; wanted <= limit; wanted = *size) {
        if (rl_reserve(data, &capacity, wanted + BUFSIZ, 1) != RL_OK || !*data)
            return RL_FAILED;
        (*data)[*size] = '\0';
        if (feof(file))
            return RL_OK;
        *size += fread(*data + *size, 1, capacity - *size - 1, file);
        if (ferror(file))
            return RL_ERROR(RL_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    return RL_ERROR(
        RL_BAD_INPUT,
        "%s is larger than the limit of %s for such a file: check that it is the right one", path,
        rl_format_si((double)limit, "B").text);
}

rl_status rl_file_read(const char *path, size_t limit, char **data, size_t *size) {
    *data = NULL;
    FILE *file = fopen(path, "rb");
    if (!file)
        return RL_ERROR(RL_BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
    const rl_status status = read_stream(file, path, limit, data, size);
    fclose(file);
    if (status != RL_OK) {
        free(*data);
        *data = NULL;
    }
    return status;
}

static rl_status abandon(const char *path) {
    rl_error_set("cannot write %s: %s", path, strerror(errno));
    unlink(rl_path_temporary(path).text);
    return RL_FAILED;
}

/* What a killed run left under that name may be another user's, or still open in a rank that has
 * outlived it, so it is replaced and not reused. */
static rl_status begin_temporary(const char *path, FILE **file) {
    const rl_path temporary = rl_path_temporary(path);
    if (!temporary.text[0])
        return RL_ERROR(RL_FAILED,
                        "cannot write a file whose path is empty, or longer than %d bytes",
                        RL_PATH_SIZE - (int)sizeof ".partial");
    unlink(temporary.text);
    *file = fopen(temporary.text, "wbe");
    if (!*file)
        return RL_ERROR(RL_FAILED, "cannot write %s: %s", temporary.text, strerror(errno));
    return RL_OK;
}

rl_status rl_file_check_room(const char *path, double bytes) {
    FILE *file;
    RL_TRY(begin_temporary(path, &file));
    int cause = fallocate(fileno(file), 0, 0, (off_t)bytes) == 0 ? 0 : errno;
    struct rlimit largest;
    if (getrlimit(RLIMIT_FSIZE, &largest) == 0 && bytes > (double)largest.rlim_cur)
        cause = EFBIG;
    fclose(file);
    unlink(rl_path_temporary(path).text);
    /* Any other failure says only that the file system cannot tell. */
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        return RL_ERROR(RL_FAILED, "cannot write %s, which needs up to %s: %s", path,
                        rl_format_si(bytes, "B").text, strerror(cause));
    return RL_OK;
}

rl_status rl_file_write(const char *path, const void *data, size_t size) {
    FILE *file;
    RL_TRY(begin_temporary(path, &file));
    if (fwrite(data, 1, size, file) != size) {
        const rl_status status = abandon(path);
        fclose(file);
        return status;
    }
    if (fclose(file) != 0)
        return abandon(path);
    return rl_file_commit(path);
}

static bool synchronise(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool done = fsync(descriptor) == 0 || errno == EINVAL;
    return close(descriptor) == 0 && done;
}

rl_status rl_file_commit(const char *path) {
    rl_path temporary = rl_path_temporary(path);
    if (!synchronise(temporary.text) || rename(temporary.text, path) != 0)
        return abandon(path);
    synchronise(dirname(temporary.text)); /* not every file system can; the file itself is safe */
    return RL_OK;
}

rl_status rl_folder_make(const char *path) {
    rl_path partial = rl_path_format("%s/", path);
    for (char *slash = strchr(partial.text, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (partial.text[0] && mkdir(partial.text, 0777) != 0 && errno != EEXIST)
            return RL_ERROR(RL_FAILED, "cannot make the folder %s: %s", partial.text,
                            strerror(errno));
        *slash = '/';
    }
    if (access(partial.text, W_OK) != 0)
        return RL_ERROR(RL_FAILED, "cannot write to the folder %s: %s", path, strerror(errno));
    return RL_OK;
}
