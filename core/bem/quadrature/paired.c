#include "bem/quadrature/paired.h"

#include "bem/quadrature/graded.h"

void pairing_begin(Pairing *pairing, void (*consume)(void *context, const PairedRule *rule),
                   void *context) {
    static const Contraction NONE = {.scale = 1, .weight = 1};
    double(*n)[PAIRED_ROOM] = pairing->numbers;
    pairing->rule =
        (PairedRule){{{{n[0], n[1], n[2]}, n[6], 0}, {{n[3], n[4], n[5]}, n[6], 0}}, &NONE, 1};
    pairing->consume = consume;
    pairing->context = context;
}

void pairing_add(Pairing *pairing, int side, Vec3 place, double weight, const Vec3 frame[3],
                 const Places *others) {
    size_t at = pairing->rule.places[0].count, count = others->count;
    double(*fixed)[PAIRED_ROOM] = &pairing->numbers[side ? 3 : 0];
    double(*moving)[PAIRED_ROOM] = &pairing->numbers[side ? 0 : 3];
    const Vec3 origin = frame[0], u = frame[1], v = frame[2];
    for (size_t i = 0; i < count; i++) {
        Vec3 other = vec3_step(vec3_step(origin, others->l[1][i], u), others->l[2][i], v);
        double product = weight * others->weight[i];
        fixed[0][at + i] = place.x;
        fixed[1][at + i] = place.y;
        fixed[2][at + i] = place.z;
        moving[0][at + i] = other.x;
        moving[1][at + i] = other.y;
        moving[2][at + i] = other.z;
        pairing->numbers[6][at + i] = product;
    }
    pairing->rule.places[0].count += count;
    if (at + count >= PAIRED_BATCH)
        pairing_flush(pairing);
}

void pairing_flush(Pairing *pairing) {
    size_t count = pairing->rule.places[0].count;
    if (count == 0)
        return;
    for (size_t i = count; i < padded(count); i++) {
        for (int row = 0; row < 6; row++)
            pairing->numbers[row][i] = pairing->numbers[row][0];
        pairing->numbers[6][i] = 0;
    }
    pairing->rule.places[1].count = count;
    pairing->consume(pairing->context, &pairing->rule);
    pairing->rule.places[0].count = 0;
}

static void frame_of(const Face *face, Vec3 frame[3]) {
    frame[0] = face->corners[0].place;
    for (int c = 1; c < 3; c++)
        frame[c] = c < face->count ? vec3_sub(face->corners[c].place, frame[0]) : (Vec3){0};
}

void pairing_add_faces(Pairing *pairing, const Integrator *integrator, const Face faces[2],
                       double bend) {
    Ball balls[2] = {face_ball(&faces[0]), face_ball(&faces[1])};
    /* Small faces lie nearer to their nearest point than whole elements do. */
    double distance = 0.8 * face_distance(&faces[0], &balls[0], &faces[1], &balls[1]);
    const Places *places[2];
    Vec3 frames[2][3];
    for (int side = 0; side < 2; side++) {
        int degree = order_needed(integrator, (Extent){balls[side].radius, bend}, distance);
        if (degree > MAX_RULE_DEGREE) {
            graded_add_faces(pairing, integrator, faces, bend);
            return;
        }
        places[side] = &order_rule(integrator, faces[side].count, degree)->places;
        frame_of(&faces[side], frames[side]);
    }
    int outer = places[1]->count < places[0]->count;
    const Places *few = places[outer];
    const Vec3 *frame = frames[outer];
    for (size_t i = 0; i < few->count; i++)
        pairing_add(pairing, outer,
                    vec3_step(vec3_step(frame[0], few->l[1][i], frame[1]), few->l[2][i], frame[2]),
                    few->weight[i], frames[!outer], places[!outer]);
}
