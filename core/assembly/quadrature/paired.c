#include "assembly/quadrature/paired.h"

#include "assembly/quadrature/graded.h"

void pairing_begin(Pairing *pairing, const Backend *backend,
                   void (*consume)(void *context, const PairedRule *rule), void *context) {
    static const DuffyMap NONE = {.scale = 1, .weight = 1};
    double(*n)[PAIRED_ROOM] = pairing->numbers;
    pairing->rule =
        (PairedRule){{{{n[0], n[1], n[2]}, n[6], 0}, {{n[3], n[4], n[5]}, n[6], 0}}, &NONE, 1};
    pairing->backend = backend;
    pairing->consume = consume;
    pairing->context = context;
}

void pairing_add(Pairing *pairing, int side, const Fan *fan) {
    ReferencePoints *places = pairing->rule.places;
    pairing->backend->pair_up(fan, &places[side], &places[!side]);
    places[0].count = places[1].count += fan->others->count;
    if (places[0].count >= PAIRED_BATCH)
        pairing_flush(pairing);
}

void pairing_flush(Pairing *pairing) {
    size_t count = pairing->rule.places[0].count;
    if (count == 0)
        return;
    for (size_t i = count; i % MOST_LANES != 0; i++) {
        for (int row = 0; row < 6; row++)
            pairing->numbers[row][i] = pairing->numbers[row][0];
        pairing->numbers[6][i] = 0;
    }

    pairing->consume(pairing->context, &pairing->rule);
    pairing->rule.places[0].count = pairing->rule.places[1].count = 0;
}

/* A fan whose other places cover the face. */
static Fan fan_over(const Face *face, const ReferencePoints *places) {
    Fan fan = {.origin = face->corners[0].place, .others = places};
    if (face->count > 1)
        fan.u = vec3_sub(face->corners[1].place, fan.origin);
    if (face->count > 2)
        fan.v = vec3_sub(face->corners[2].place, fan.origin);
    return fan;
}

bool faces_choose_rules(const Integrator *integrator, const Face faces[2], double bend,
                        const ReferencePoints *rules[2]) {
    Ball balls[2] = {face_ball(&faces[0]), face_ball(&faces[1])};
    /* Small faces lie nearer to their nearest point than whole elements do. */
    double distance = 0.8 * face_distance(&faces[0], &balls[0], &faces[1], &balls[1]);
    for (int side = 0; side < 2; side++) {
        int degree = order_needed(integrator, (Extent){balls[side].radius, bend}, distance);
        if (degree > MAX_RULE_DEGREE)
            return false;
        rules[side] = &order_rule(integrator, faces[side].count, degree)->places;
    }
    return true;
}

void pairing_add_faces(Pairing *pairing, const Integrator *integrator, const Face faces[2],
                       double bend) {
    const ReferencePoints *rules[2];
    if (!faces_choose_rules(integrator, faces, bend, rules)) {
        graded_add_faces(pairing, integrator, faces, bend);
        return;
    }
    Fan fans[2] = {fan_over(&faces[0], rules[0]), fan_over(&faces[1], rules[1])};
    int outer = fans[1].others->count < fans[0].others->count;
    const Fan *own = &fans[outer];
    const ReferencePoints *few = own->others;
    Fan *fan = &fans[!outer];
    for (size_t i = 0; i < few->count; i++) {
        fan->place = vec3_step(vec3_step(own->origin, few->l[1][i], own->u), few->l[2][i], own->v);
        fan->weight = few->weight[i];
        pairing_add(pairing, outer, fan);
    }
}
