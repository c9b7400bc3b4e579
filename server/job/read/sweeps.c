/* "sweep". */
#include "job/read/hint.h"
#include "job/read/reader.h"

static size_t read_body_index(Reader *reader, const Field *object) {
    Field body = field_member(object, "body");
    return find_body(reader, &body, field_name(&body, NULL));
}

static void read_turns(Reader *reader, const Field *field, CasimirSweep *sweep) {
    Field list = field_member(field, "turns"), item;
    sweep->turn_count = field_list(&list, 1, JOB_MAX_BODIES);
    CasimirTurn *turns = reader_allocate(reader, sweep->turn_count, sizeof *turns);
    for (size_t i = 0; turns && i < sweep->turn_count; i++) {
        field_item(&list, i, &item);
        field_object(&item, (const char *[]){"body", "axis", NULL});
        turns[i].body = read_body_index(reader, &item);
        read_axis(reader, &item, turns[i].axis);
    }
    sweep->turns = turns;
}

static void read_moves(Reader *reader, const Field *bodies, CasimirPose *pose) {
    if (!field_is_object(bodies))
        return;
    CasimirMove *moves =
        reader_allocate(reader, (size_t)cJSON_GetArraySize(bodies->json), sizeof *moves);
    bool is_placed[JOB_MAX_BODIES] = {false};
    for (const cJSON *child = bodies->json->child; moves && child && !field_failed(bodies);
         child = child->next) {
        Field member = field_child(bodies, child);
        size_t body = find_body(reader, &member, child->string);
        if (is_placed[body]) {
            Excerpt name = excerpt_of(child->string);
            field_refuse(&member, "Duplicate key: \"%s\" is placed twice. Keep one.", name.text);
        }
        is_placed[body] = true;
        field_object(&member, (const char *[]){"position", "rotation", NULL});
        moves[pose->move_count] = read_move(reader, &member);
        moves[pose->move_count++].body = body;
    }
    pose->moves = moves;
}

static void read_poses(Reader *reader, const Field *field, size_t axis, CasimirSweep *sweep) {
    Field list = field_member(field, "poses"), item;
    sweep->count = field_list(&list, 1, JOB_MAX_POINTS);
    CasimirPose *poses = reader_allocate(reader, sweep->count, sizeof *poses);
    const char **labels = reader_allocate(reader, sweep->count, sizeof *labels);
    for (size_t i = 0; poses && labels && i < sweep->count; i++) {
        field_item(&list, i, &item);
        field_object(&item, (const char *[]){"label", "bodies", NULL});
        if (field_has(&item, "label"))
            labels[i] = field_text(&item, "label", JOB_MAX_NAME_BYTES);
        Field bodies = field_member(&item, "bodies");
        if (bodies.json)
            read_moves(reader, &bodies, &poses[i]);
    }
    sweep->poses = poses;
    reader->job->pose_labels[axis] = labels;
}

static void read_sweep(Reader *reader, const Field *field, size_t axis, CasimirSweep *sweep) {
    sweep->type = (CasimirSweepType)field_variant(field, "type", SWEEP_TYPES);
    if (sweep->type == CASIMIR_SWEEP_POSES) {
        read_poses(reader, field, axis, sweep);
        return;
    }
    if (sweep->type == CASIMIR_SWEEP_ROTATION) {
        read_turns(reader, field, sweep);
    } else {
        sweep->body = read_body_index(reader, field);
        read_vector(reader, field, "direction", sweep->direction);
    }
    Field values = field_member(field, "values");
    sweep->values = read_values(reader, &values, JOB_MAX_POINTS, &sweep->count);
}

void read_sweeps(Reader *reader, const Field *root) {
    Job *job = reader->job;
    Field field = field_member(root, "sweep"), item = field;
    job->point_count = 1;
    if (!field.json)
        return;
    bool is_list = cJSON_IsArray(field.json);
    size_t count = is_list ? field_list(&field, 1, 2) : 1;
    CasimirSweep *sweeps = reader_allocate(reader, count, sizeof *sweeps);
    for (size_t axis = 0; sweeps && axis < count; axis++) {
        if (is_list)
            field_item(&field, axis, &item);
        read_sweep(reader, &item, axis, &sweeps[axis]);
        job->point_count *= sweeps[axis].count;
    }
    job->scene_spec.sweeps = sweeps;
    job->scene_spec.sweep_count = count;
    if (job->point_count > JOB_MAX_POINTS)
        field_fail(&field, CASIMIR_TOO_LARGE,
                   "The grid has %zu points, and the limit is %d. Split the job into several.",
                   job->point_count, JOB_MAX_POINTS);
    if (job->point_count * job->scene_spec.body_count > JOB_MAX_PRODUCT)
        field_fail(&field, CASIMIR_TOO_LARGE,
                   "%zu points of %zu bodies pass the limit of %d placements. Split the job into "
                   "several.",
                   job->point_count, job->scene_spec.body_count, JOB_MAX_PRODUCT);
}
