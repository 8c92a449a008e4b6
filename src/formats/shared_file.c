#include "formats/shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* Whether several machines may write neighbouring bytes. NFS, for one, may write back a whole page,
 * and with it stale bytes over another machine's. */
static bool is_parallel_file_system(int descriptor) {
    static const uint32_t lustre = 0x0BD00BD0, gpfs = 0x47504653, beegfs = 0x19830326,
                          ceph = 0x00C36400;
    struct statfs system;
    if (fstatfs(descriptor, &system) != 0)
        return false;
    const uint32_t type = (uint32_t)system.f_type;
    return type == lustre || type == gpfs || type == beegfs || type == ceph;
}

/* Zero if there is none. */
static uint64_t inode_of(int descriptor) {
    struct stat status;
    return descriptor >= 0 && fstat(descriptor, &status) == 0 ? status.st_ino : 0;
}

bool rl_shared_file_open(const rl_comm *comm, const char *path, int *descriptor) {
    *descriptor = comm->rank == 0 ? open(path, O_WRONLY | O_CLOEXEC) : -1;
    if (comm->size == 1)
        return true;
    const int cause = errno;
    const bool one_machine = rl_comm_ranks_on_machine(comm) == comm->size;
    uint64_t inode = 0;
    if (comm->rank == 0 && (one_machine || is_parallel_file_system(*descriptor)))
        inode = inode_of(*descriptor);
    MPI_Bcast(&inode, 1, MPI_UINT64_T, 0, comm->mpi);
    if (comm->rank > 0 && inode != 0)
        *descriptor = open(path, O_WRONLY | O_CLOEXEC);
    /* On another rank the same path may lead nowhere, or to another file. */
    const bool shared = rl_comm_max(comm, inode == 0 || inode_of(*descriptor) != inode) == 0;
    if (!shared && comm->rank > 0 && *descriptor >= 0) {
        close(*descriptor);
        *descriptor = -1;
    }
    errno = cause;
    return shared;
}

bool rl_shared_file_write(int descriptor, uint64_t address, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t written =
            pwrite(descriptor, (const char *)data + done, size - done, (off_t)(address + done));
        if (written > 0)
            done += (size_t)written;
        else if (written == 0)
            errno = EIO;
        if (written <= 0 && errno != EINTR)
            return false;
    }
    return true;
}
