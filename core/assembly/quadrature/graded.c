/* The integral is nested one dimension at a time, each graded toward the places where the rest of
 * it is nearly singular. A triangle is a fan of rays from its sharpest corner to its shortest
 * edge, so that however thin it is, only the direction along the rays sees its length. */
#include "assembly/quadrature/graded.h"

#include "assembly/quadrature/line.h"
#include "base/numbers.h"

typedef struct Grading {
    Pairing *pairing;
    const Integrator *integrator;
    int outer_side;
    double bend;
    /* A segment, or a fan with its apex first; and its barycentric measure. */
    Face inner;
    double inner_measure;
    int along_degree, across_degree;
    /* Outer integrands are potentials, at worst logarithmic: a stretch this short cannot matter. */
    double least_outer_width;
} Grading;

/* Faces that touch without sharing a corner, as at a crack, count as this far apart. */
static const double LEAST_WIDTH = 1e-7;

static double edge_length(const Face *face, int from, int to) {
    return vec3_distance(face->corners[from].at, face->corners[to].at);
}

static int smooth_degree(const Grading *grading, double length) {
    return order_needed(grading->integrator, (Extent){length / 2, grading->bend}, INFINITY);
}

/* Turns the corners so that the shortest edge, or the longest, is opposite the first. */
static Face turned_opposite(Face face, bool longest) {
    int best = 0;
    for (int c = 1; c < 3; c++)
        if ((edge_length(&face, (c + 1) % 3, (c + 2) % 3) >
             edge_length(&face, (best + 1) % 3, (best + 2) % 3)) == longest)
            best = c;
    return (Face){3,
                  {face.corners[best], face.corners[(best + 1) % 3], face.corners[(best + 2) % 3]}};
}

/* Cuts a triangle with an angle over 110 degrees at its altitude, so that rays cross the base of
 * each fan at a good angle. Returns the number of parts, and their shares of the face. */
static int cut_into_fans(const Face *face, Face fans[2], double shares[2]) {
    fans[0] = *face;
    shares[0] = 1;
    if (face->count < 3)
        return 1;
    Face t = turned_opposite(*face, true);
    Vec3 left = vec3_sub(t.corners[1].at, t.corners[0].at);
    Vec3 right = vec3_sub(t.corners[2].at, t.corners[0].at), base = vec3_sub(right, left);
    if (vec3_dot(left, right) > -0.34 * vec3_norm(left) * vec3_norm(right)) {
        fans[0] = turned_opposite(t, false);
        return 1;
    }
    shares[0] = -vec3_dot(left, base) / vec3_dot(base, base);
    shares[1] = 1 - shares[0];
    FacePoint foot = face_point_lerp(t.corners[1], t.corners[2], shares[0]);
    for (int part = 0; part < 2; part++)
        fans[part] = turned_opposite((Face){3, {t.corners[0], t.corners[1 + part], foot}}, false);
    return 2;
}

static void line_toward(const Grading *grading, double at, double width, int degree,
                        GradedLine *line) {
    Poles poles = {1, {{at, max(width, LEAST_WIDTH)}}};
    graded_line(grading->integrator, &poles, degree, line);
}

static void add_point(const Grading *grading, FacePoint point, double weight) {
    const Face *inner = &grading->inner;
    const FacePoint *c = inner->corners;
    double shares[3], distance = face_nearest(inner, point.at, shares);
    double t = 1 - shares[0], s = t > 0 ? shares[2] / t : 0.5;
    bool fan = inner->count == 3;
    double length = vec3_distance(c[0].at, fan ? vec3_lerp(c[1].at, c[2].at, s) : c[1].at);
    GradedLine along, across;
    across.count = 1;
    across.weight[0] = 1;
    line_toward(grading, t, distance / length, grading->along_degree, &along);
    if (fan) {
        double width = edge_length(inner, 1, 2) * min(t + distance / length, 1);
        line_toward(grading, s, distance / width, grading->across_degree, &across);
        for (int i = 0; i < along.count; i++)
            along.weight[i] *= along.at[i];
    }
    ReferencePoints ray = {{NULL, along.at, along.at}, along.weight, (size_t)along.count};
    for (int j = 0; j < across.count; j++) {
        Vec3 end = fan ? vec3_lerp(c[1].place, c[2].place, across.at[j]) : c[1].place;
        pairing_add(grading->pairing, grading->outer_side,
                    &(Fan){.place = point.place,
                           .weight = weight * across.weight[j] * grading->inner_measure,
                           .origin = c[0].place,
                           .u = vec3_sub(end, c[0].place),
                           .others = &ray});
    }
}

/* The potential of the inner face is singular on that face's edges: near its corners, and where
 * an edge crosses over the segment. */
static void add_poles_along(const Face *inner, Vec3 from, Vec3 to, double least_width,
                            Poles *poles) {
    Vec3 line = vec3_sub(to, from);
    double length = vec3_norm(line);
    for (int c = 0; c < inner->count; c++) {
        Vec3 corner = inner->corners[c].at, next = inner->corners[(c + 1) % inner->count].at;
        double s = vec3_dot(vec3_sub(corner, from), line) / (length * length), t;
        poles_add(poles, s,
                  max(vec3_distance(corner, vec3_step(from, s, line)) / length, least_width));
        if (lines_closest(from, to, corner, next, &s, &t) && t > 0 && t < 1) {
            double across = vec3_norm(vec3_cross(line, vec3_unit(vec3_sub(next, corner))));
            double apart = vec3_distance(vec3_step(from, s, line), vec3_lerp(corner, next, t));
            poles_add(poles, s, max(apart / across, least_width));
        }
    }
}

static void add_segment(const Grading *grading, FacePoint from, FacePoint to, double weight,
                        bool ray) {
    Poles poles = {0};
    add_poles_along(&grading->inner, from.at, to.at, grading->least_outer_width, &poles);
    GradedLine line;
    int degree = smooth_degree(grading, vec3_distance(from.at, to.at)) + ray;
    graded_line(grading->integrator, &poles, degree + grading->integrator->rules->kind.degree / 2,
                &line);
    for (int i = 0; i < line.count; i++)
        add_point(grading, face_point_lerp(from, to, line.at[i]),
                  weight * line.weight[i] * (ray ? line.at[i] : 1));
}

/* After three integrations little is left of a singularity: it shows where a ray passes a corner
 * of the inner face, where a ray's end passes under an edge, and along the fan's own sides. */
static void add_fan(const Grading *grading, const Face *fan, double weight) {
    const FacePoint *c = fan->corners;
    double base = edge_length(fan, 1, 2), least_width = sqrt(grading->least_outer_width) * 2;
    Poles poles = {0};
    add_poles_along(&grading->inner, c[1].at, c[2].at, least_width, &poles);
    for (int i = 0; i < grading->inner.count; i++) {
        double shares[3], distance = face_nearest(fan, grading->inner.corners[i].at, shares);
        double t = 1 - shares[0];
        if (t > 0)
            poles_add(&poles, shares[2] / t, max(distance / (base * t), least_width));
    }
    for (int side = 0; side < 2; side++) {
        Vec3 middle = vec3_lerp(c[0].at, c[1 + side].at, 0.5);
        double shares[3], distance = face_nearest(&grading->inner, middle, shares);
        poles_add(&poles, side, max(2 * distance / base, least_width));
    }
    GradedLine line;
    graded_line(grading->integrator, &poles, smooth_degree(grading, base), &line);
    for (int i = 0; i < line.count; i++)
        add_segment(grading, c[0], face_point_lerp(c[1], c[2], line.at[i]), weight * line.weight[i],
                    true);
}

/* The outer integrals cost most, so they go over the face of fewer dimensions or less width. */
static double breadth(const Face *face) {
    if (face->count < 3)
        return face->count == 1 ? -INFINITY : -1 / edge_length(face, 0, 1);
    Face t = turned_opposite(*face, true);
    Vec3 normal = vec3_cross(vec3_sub(t.corners[1].at, t.corners[0].at),
                             vec3_sub(t.corners[2].at, t.corners[0].at));
    return vec3_norm(normal) / edge_length(&t, 1, 2);
}

void graded_add_faces(Pairing *pairing, const Integrator *integrator, const Face faces[2],
                      double bend) {
    Grading grading = {.pairing = pairing, .integrator = integrator, .bend = bend};
    grading.outer_side = breadth(&faces[1]) < breadth(&faces[0]);
    grading.least_outer_width = exp(-0.7 * integrator->nepers);
    Face outer[2], inner[2];
    double outer_shares[2], inner_shares[2];
    int outer_count = cut_into_fans(&faces[grading.outer_side], outer, outer_shares);
    int inner_count = cut_into_fans(&faces[!grading.outer_side], inner, inner_shares);
    for (int j = 0; j < inner_count; j++) {
        bool fan = inner[j].count == 3;
        grading.inner = inner[j];
        grading.inner_measure = inner_shares[j];
        grading.along_degree = smooth_degree(&grading, edge_length(&inner[j], 0, 1)) + fan;
        grading.across_degree = fan ? smooth_degree(&grading, edge_length(&inner[j], 1, 2)) : 0;
        for (int i = 0; i < outer_count; i++) {
            if (outer[i].count == 1)
                add_point(&grading, outer[i].corners[0], 1);
            else if (outer[i].count == 2)
                add_segment(&grading, outer[i].corners[0], outer[i].corners[1], 1, false);
            else
                add_fan(&grading, &outer[i], outer_shares[i]);
        }
    }
}
