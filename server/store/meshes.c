#include "store/access.h"
#include "support/clock.h"

typedef struct Upload {
    const char *id;
    CasimirBytes file, report;
} Upload;

static void add(Database *database, void *context) {
    const Upload *upload = context;
    if (database_change(database,
                        database_query(database, "INSERT OR IGNORE INTO meshes VALUES (?, ?, ?)",
                                       "sdt", upload->id, clock_now(), upload->report)))
        database_change(database, database_query(database, "INSERT INTO mesh_files VALUES (?, ?)",
                                                 "sb", upload->id, upload->file));
}

CasimirStatus store_add_mesh(Store *store, const char *id, CasimirBytes file, CasimirBytes report,
                             CasimirError *error) {
    return store_write(store, WRITE_SYNCED, add, &(Upload){id, file, report}, error);
}

CasimirStatus store_read_mesh_report(Store *store, const char *id, CasimirBytes *content,
                                     CasimirError *error) {
    return store_read_content(store, "SELECT report FROM meshes WHERE id = ?", id, content, error);
}

CasimirStatus store_list_meshes(Store *store, CasimirBytes *content, CasimirError *error) {
    return store_read_content(store,
                              "SELECT '[' || coalesce(group_concat(report, ?), '') || ']' "
                              "FROM (SELECT report FROM meshes ORDER BY created_at DESC)",
                              ",", content, error);
}

typedef struct Removal {
    const char *id;
    MeshDeletion deletion;
} Removal;

static void erase(Database *database, void *context) {
    Removal *removal = context;
    if (database_number(database, database_query(database,
                                                 "SELECT 1 FROM job_meshes JOIN jobs ON "
                                                 "job = number WHERE mesh = ? AND " UNFINISHED,
                                                 "s", removal->id)) > 0)
        removal->deletion = MESH_IN_USE;
    else if (database_change(database, database_query(database, "DELETE FROM meshes WHERE id = ?",
                                                      "s", removal->id)))
        removal->deletion = MESH_DELETED;
}

CasimirStatus store_delete_mesh(Store *store, const char *id, MeshDeletion *deletion,
                                CasimirError *error) {
    Removal removal = {id, MESH_ABSENT};
    CasimirStatus status = store_write(store, WRITE_SYNCED, erase, &removal, error);
    *deletion = removal.deletion;
    return status;
}

static CasimirStatus load_mesh(void *store, JobMeshKind kind, const char *id, CasimirBytes *content,
                               CasimirError *error) {
    (void)kind;
    if (store_read_content(store, "SELECT content FROM mesh_files WHERE mesh = ?", id, content,
                           error))
        return error->status;
    return content->data ? CASIMIR_OK
                         : casimir_fail(error, CASIMIR_INVALID, NULL,
                                        "No uploaded mesh has the id %s. Upload the file with "
                                        "POST /v1/meshes, or on the command line use \"file\".",
                                        id);
}

JobEnvironment store_environment(Store *store, double memory_bytes) {
    return (JobEnvironment){.context = store, .load_mesh = load_mesh, .memory_bytes = memory_bytes};
}
