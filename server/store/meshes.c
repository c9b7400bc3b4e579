#include "store/access.h"
#include "support/clock.h"

/* The stored report, with the name as its first member. */
#define NAMED_REPORT                                                                               \
    "CASE WHEN name IS NULL THEN report "                                                          \
    "ELSE '{\"name\":' || json_quote(name) || ',' || substr(report, 2) END"

typedef struct Upload {
    const char *id, *name;
    CasimirBytes file, report;
} Upload;

static void add(Database *database, void *context) {
    const Upload *upload = context;
    if (database_change(database,
                        database_query(database, "INSERT OR IGNORE INTO meshes VALUES (?, ?, ?, ?)",
                                       "sdts", upload->id, clock_now(), upload->report,
                                       upload->name)))
        database_change(database, database_query(database, "INSERT INTO mesh_files VALUES (?, ?)",
                                                 "sb", upload->id, upload->file));
}

CasimirStatus store_add_mesh(Store *store, const char *id, const char *name, CasimirBytes file,
                             CasimirBytes report, CasimirError *error) {
    return store_write(store, WRITE_SYNCED, add, &(Upload){id, name, file, report}, error);
}

static void set_name(Database *database, void *context) {
    const Upload *upload = context;
    database_change(database, database_query(database, "UPDATE meshes SET name = ? WHERE id = ?",
                                             "ss", upload->name, upload->id));
}

CasimirStatus store_name_mesh(Store *store, const char *id, const char *name, CasimirError *error) {
    return store_write(store, WRITE_SYNCED, set_name, &(Upload){.id = id, .name = name}, error);
}

size_t store_mesh_bytes(Store *store, const char *id) {
    CasimirError ignored;
    Database *reader = store_borrow(store);
    double bytes = database_number(
        reader,
        database_query(reader, "SELECT length(content) FROM mesh_files WHERE mesh = ?", "s", id));
    store_return(store, reader, &ignored);
    return (size_t)bytes;
}

CasimirStatus store_read_mesh_report(Store *store, const char *id, CasimirBytes *content,
                                     CasimirError *error) {
    return store_read_content(store, "SELECT " NAMED_REPORT " FROM meshes WHERE id = ?", id,
                              content, error);
}

CasimirStatus store_list_meshes(Store *store, CasimirBytes *content, CasimirError *error) {
    return store_read_content(store,
                              "SELECT '[' || coalesce(group_concat(report, ?), '') || ']' "
                              "FROM (SELECT " NAMED_REPORT
                              " AS report FROM meshes ORDER BY created_at DESC)",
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
    CasimirStatus status = store_write(store, WRITE_FREEING, erase, &removal, error);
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
