#include "store/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/memory.h"

enum { LOCK_ATTEMPTS = 25, LOCK_PAUSE_MICROSECONDS = 20000 };

/* A deletion logs about 200 kB. A tiny disk keeps all but a sixteenth for its data. */
enum { RESERVE_BYTES = 2 << 20, RESERVE_STEP_BYTES = 64 << 10, RESERVE_DIVISOR = 16 };

CasimirStatus fail_on_path(CasimirError *error, const char *action, const char *path) {
    return casimir_fail(error, CASIMIR_SYSTEM, NULL, "Cannot %s %s: %s.", action, path,
                        strerror(errno));
}

static void make_folders(const char *folder) {
    char path[PATH_MAX];
    for (size_t end = 1, length = strlen(folder); end <= length && end < sizeof path; end++) {
        if (end == length || folder[end] == '/') {
            snprintf(path, end + 1, "%s", folder);
            mkdir(path, 0777);
        }
    }
}

static int open_file(const DataFolder *folder, const char *name) {
    return openat(folder->directory, name, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
}

/* NFS and GPFS pass an fcntl lock on a file to all their nodes. An flock on the directory stays on
 * one node, but it is the only lock that version 1.0 looks for. Both end with the process. */
static bool try_locks(const DataFolder *folder) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fcntl(folder->lock, F_SETLK, &whole) == 0 &&
           (flock(folder->directory, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
}

/* A process that was just killed may hold its locks a moment longer. */
static CasimirStatus lock(DataFolder *folder, const char *path, CasimirError *error) {
    folder->lock = open_file(folder, "casimir.lock");
    for (int attempt = 0; folder->lock < 0 || !try_locks(folder); attempt++) {
        if (folder->lock < 0 || (errno != EAGAIN && errno != EACCES))
            return fail_on_path(error, "lock the data folder", path);
        if (attempt == LOCK_ATTEMPTS)
            return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                                "The data folder %s is in use by another casimir process. Stop "
                                "that one, or choose another folder with --data.",
                                path);
        usleep(LOCK_PAUSE_MICROSECONDS);
    }
    return CASIMIR_OK;
}

/* SQLite takes a file of up to one byte for a new database, and would delete the log beside it. */
static void notice_emptied_database(DataFolder *folder) {
    struct stat file;
    folder->was_emptied =
        fstatat(folder->directory, DATABASE_NAME, &file, 0) == 0 && file.st_size <= 1;
    if (folder->was_emptied)
        renameat(folder->directory, DATABASE_NAME "-wal", folder->directory,
                 DATABASE_NAME "-wal.saved");
}

CasimirStatus folder_open(DataFolder *folder, const char *path, CasimirError *error) {
    *folder = NO_DATA_FOLDER;
    make_folders(path);
    folder->directory = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->directory < 0 || access(path, W_OK) != 0)
        return fail_on_path(error, "use the data folder", path);
    if (lock(folder, path, error))
        return error->status;
    notice_emptied_database(folder);
    folder->database = open_file(folder, DATABASE_NAME);
    if (folder->database < 0)
        return fail_on_path(error, "open the database in", path);
    folder->reserve = open_file(folder, "casimir.reserve");
    if (asprintf(&folder->database_path, "%s%s/" DATABASE_NAME, path_prefix(path), path) >= 0)
        return CASIMIR_OK;
    folder->database_path = NULL;
    return fail_no_memory(error);
}

void folder_close(DataFolder *folder) {
    const int descriptors[] = {folder->database, folder->reserve, folder->lock, folder->directory};
    for (size_t i = 0; i < sizeof descriptors / sizeof *descriptors; i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    free(folder->database_path);
    *folder = NO_DATA_FOLDER;
}

static bool measure_disk(const DataFolder *folder, struct statvfs *disk) {
    return folder->directory >= 0 && fstatvfs(folder->directory, disk) == 0 && disk->f_blocks > 0;
}

double folder_free_bytes(const DataFolder *folder) {
    struct statvfs disk;
    return measure_disk(folder, &disk) ? (double)disk.f_bavail * (double)disk.f_frsize : INFINITY;
}

/* A claim leaves the file's size alone, so the system would not hold it to this limit. */
static bool is_within_file_limit(off_t size) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) != 0 || (rlim_t)size <= limit.rlim_cur;
}

/* A claim that fails may keep what it got, so one that must fail is not made. Some file systems
 * take no claims at all. */
bool folder_claim(const DataFolder *folder, off_t start, off_t end) {
    if (folder->database < 0 || end <= start)
        return true;
    return is_within_file_limit(end) && folder_free_bytes(folder) >= (double)(end - start) &&
           (fallocate(folder->database, FALLOC_FL_KEEP_SIZE, start, end - start) == 0 ||
            (errno != ENOSPC && errno != EDQUOT && errno != EFBIG));
}

bool folder_release_reserve(const DataFolder *folder) {
    struct stat file;
    return folder->reserve >= 0 && fstat(folder->reserve, &file) == 0 && file.st_size > 0 &&
           ftruncate(folder->reserve, 0) == 0;
}

void folder_renew_reserve(const DataFolder *folder) {
    struct stat file;
    struct statvfs disk;
    if (folder->reserve < 0 || fstat(folder->reserve, &file) != 0)
        return;
    double wanted = RESERVE_BYTES;
    if (measure_disk(folder, &disk))
        wanted = fmin(wanted, (double)disk.f_blocks * (double)disk.f_frsize / RESERVE_DIVISOR);
    for (off_t size = file.st_size; (double)size < wanted; size += RESERVE_STEP_BYTES)
        if (posix_fallocate(folder->reserve, size, RESERVE_STEP_BYTES) != 0)
            break;
}
