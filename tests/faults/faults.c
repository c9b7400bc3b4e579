#include "faults.h"

#include <cJSON.h>
#include <errno.h>
#include <sqlite3.h>
#include <stdlib.h>

static struct {
    unsigned kind; /* 0 while disarmed */
    int countdown;
    bool lasts, has_struck;
} fault;

static bool strikes(unsigned kinds) {
    if (!(fault.kind & kinds) || (fault.has_struck ? !fault.lasts : fault.countdown-- > 0))
        return false;
    errno = fault.kind == FAULT_MEMORY ? ENOMEM : fault.kind == FAULT_IO ? EIO : ENOSPC;
    return fault.has_struck = true;
}

/* The linker's --wrap gives these their names. */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void *__real_aligned_alloc(size_t unit, size_t size),
    *__wrap_aligned_alloc(size_t unit, size_t size);
char *__real_strdup(const char *text), *__wrap_strdup(const char *text);

void *__wrap_malloc(size_t size) {
    return strikes(FAULT_MEMORY) ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return strikes(FAULT_MEMORY) ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size) {
    return strikes(FAULT_MEMORY) ? NULL : __real_realloc(block, size);
}

void *__wrap_aligned_alloc(size_t unit, size_t size) {
    return strikes(FAULT_MEMORY) ? NULL : __real_aligned_alloc(unit, size);
}

char *__wrap_strdup(const char *text) {
    return strikes(FAULT_MEMORY) ? NULL : __real_strdup(text);
}

static sqlite3_mem_methods real_memory;

static void *sqlite_allocate(int size) {
    return strikes(FAULT_MEMORY) ? NULL : real_memory.xMalloc(size);
}

static void *sqlite_reallocate(void *block, int size) {
    return strikes(FAULT_MEMORY) ? NULL : real_memory.xRealloc(block, size);
}

/* SQLite has several tables of methods, which differ in their locking. Each gets a faulty twin. */
typedef struct Twin {
    sqlite3_io_methods faulty; /* first, so that a file's methods lead to the twin */
    const sqlite3_io_methods *real;
} Twin;

static sqlite3_vfs *real_system;

static const sqlite3_io_methods *real_methods(const sqlite3_file *file) {
    return ((const Twin *)file->pMethods)->real;
}

static int file_read(sqlite3_file *file, void *data, int size, sqlite3_int64 offset) {
    return strikes(FAULT_IO) ? SQLITE_IOERR_READ
                             : real_methods(file)->xRead(file, data, size, offset);
}

static int file_write(sqlite3_file *file, const void *data, int size, sqlite3_int64 offset) {
    if (!strikes(FAULT_IO | FAULT_DISK_FULL))
        return real_methods(file)->xWrite(file, data, size, offset);
    return fault.kind == FAULT_IO ? SQLITE_IOERR_WRITE : SQLITE_FULL;
}

static int file_truncate(sqlite3_file *file, sqlite3_int64 size) {
    return strikes(FAULT_IO) ? SQLITE_IOERR_TRUNCATE : real_methods(file)->xTruncate(file, size);
}

/* No power fails here, so a real one would only take time. */
static int file_sync(sqlite3_file *file, int flags) {
    (void)file, (void)flags;
    return strikes(FAULT_IO | FAULT_DISK_FULL) ? SQLITE_IOERR_FSYNC : SQLITE_OK;
}

static int file_open(sqlite3_vfs *system, const char *name, sqlite3_file *file, int flags,
                     int *granted) {
    static Twin twins[8];
    (void)system;
    file->pMethods = NULL;
    int code = strikes(FAULT_IO) ? SQLITE_CANTOPEN
                                 : real_system->xOpen(real_system, name, file, flags, granted);
    if (!file->pMethods)
        return code;
    Twin *twin = twins;
    while (twin->real && twin->real != file->pMethods)
        twin++;
    *twin = (Twin){*file->pMethods, file->pMethods};
    twin->faulty.xRead = file_read;
    twin->faulty.xWrite = file_write;
    twin->faulty.xTruncate = file_truncate;
    twin->faulty.xSync = file_sync;
    file->pMethods = &twin->faulty;
    return code;
}

void faults_install(void) {
    cJSON_InitHooks(&(cJSON_Hooks){__wrap_malloc, free});
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real_memory);
    sqlite3_mem_methods memory = real_memory;
    memory.xMalloc = sqlite_allocate;
    memory.xRealloc = sqlite_reallocate;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &memory);
    static sqlite3_vfs system;
    real_system = sqlite3_vfs_find(NULL);
    system = *real_system;
    system.zName = "faulty";
    system.xOpen = file_open;
    sqlite3_vfs_register(&system, true);
}

/* Whether the fault struck. */
static bool try_once(Trial trial, unsigned kind, int place, bool lasts) {
    CasimirError error = {0};
    fault.countdown = place;
    fault.lasts = lasts;
    fault.has_struck = false;
    fault.kind = kind;
    CasimirStatus status = trial.attempt(trial.context, &error);
    fault.kind = 0;
    if (status && (!fault.has_struck || error.status != status || !*error.message ||
                   casimir_status_blames_input(status)))
        fail_msg("Fault %u at place %d gave status %d: %s", kind, place, status, error.message);
    trial.check(trial.context, status);
    return fault.has_struck;
}

void faults_try_all(Trial trial) {
    int struck = 0;
    for (unsigned kind = FAULT_MEMORY; kind <= FAULT_DISK_FULL; kind *= 2)
        for (int lasts = 0; kind & trial.kinds && lasts < 2; lasts++)
            for (int place = 0; try_once(trial, kind, place, lasts);
                 place += trial.stride ? trial.stride : 1)
                struck++;
    assert_true(struck > 0);
}
