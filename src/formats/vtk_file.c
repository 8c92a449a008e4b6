#include "formats/vtk_file.h"

hid_t rl_vtk_begin(rl_h5 *h5, double time, const char *type) {
    const hid_t root = rl_h5_group(h5, h5->file, "VTKHDF");
    rl_h5_attribute(h5, root, "Version", H5T_NATIVE_INT, (int[]){1, 0}, 2);
    rl_h5_text_attribute(h5, root, "Type", type);
    rl_h5_attribute(h5, h5->file, "time", H5T_NATIVE_DOUBLE, &time, 1);
    return root;
}

rl_status rl_vtk_finish(rl_h5 *h5) {
    RL_TRY(rl_h5_finish(h5));
    return rl_agree(&h5->comm, h5->comm.rank == 0 ? rl_file_commit(h5->path.text) : RL_OK);
}
