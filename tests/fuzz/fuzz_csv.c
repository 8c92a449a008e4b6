#include "fuzz.h"

#include "case/cell_tables.h"
#include "case/signal_file.h"
#include "formats/pathlines.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

static void read_columns(const uint8_t *data, size_t size) {
    RL_SCOPED_CSV rl_csv csv = {0};
    RL_SCOPED double *values = NULL;
    if (!was_read(rl_csv_parse((const char *)data, size, "table", RL_NAMES("time", "t"), &csv)) ||
        RL_NEW(values, csv.lines.count) != RL_OK)
        return;
    for (int column = 0; column < csv.columns; column++)
        if (was_read(rl_csv_numbers(&csv, column,
                                    column % 3 ? &rl_flow_rate
                                    : column   ? NULL
                                               : &rl_time,
                                    column % 2, values, 1)) &&
            !isfinite(values[0]))
            abort();
}

static void read_waveform(const rl_signal *signal) {
    rl_waveform wave = {0};
    rl_notes notes = {0};
    if (was_read(rl_waveform_read(signal, RL_NAMES("flow"), &rl_flow_rate, NAN, &wave, &notes)) &&
        !(wave.count > 0 && wave.period > 0))
        abort();
    free(wave.samples);
}

static void read_pathlines(const char *path) {
    rl_pathlines paths = {0};
    rl_notes notes = {0};
    if (was_read(rl_pathlines_read(path, &(rl_pathline_choices){0}, 3.5e-3, &paths, &notes)) &&
        !(paths.starts.count > 0 && isfinite(rl_mat3_norm(&paths.rows->gradient))))
        abort();
    rl_pathlines_free(&paths);
}

static void read_cells(const char *path, bool is_pos) {
    rl_listed_cells cells = {0};
    rl_notes notes = {0};
    if (was_read(is_pos ? rl_cell_pos_read(path, &cells, &notes)
                        : rl_cell_csv_read(path, &(rl_position_columns){0}, "um", &cells, &notes)))
        for (size_t i = 0; i < cells.count; i++)
            if (!isfinite(rl_norm(cells.items[i].cell.position)))
                abort();
    free(cells.items);
}

/* Every reader of tables gets the input, as a file in memory. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const int file = memfd_create("table", MFD_CLOEXEC);
    if (file < 0 || write(file, data, size) != (ssize_t)size)
        abort();
    const rl_path path = rl_path_format("/proc/self/fd/%d", file);
    read_columns(data, size);
    read_waveform(&(rl_signal){.file = path, .scale = NAN});
    read_waveform(&(rl_signal){.file = path, .unit = {"mL/s"}, .time_unit = {"s"}, .scale = -1});
    read_pathlines(path.text);
    read_cells(path.text, false);
    read_cells(path.text, true);
    close(file);
    return 0;
}
