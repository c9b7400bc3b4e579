#include "assembly/quadrature/face.h"

#include "base/numbers.h"
#include "base/simplex.h"

Ball face_ball(const Face *face) {
    Ball ball = {0};
    for (int c = 0; c < face->count; c++)
        ball.centre = vec3_step(ball.centre, 1.0 / face->count, face->corners[c].at);
    for (int c = 0; c < face->count; c++) {
        Vec3 arm = vec3_sub(face->corners[c].at, ball.centre);
        ball.radius = max(ball.radius, vec3_dot(arm, arm));
    }
    ball.radius = sqrt(ball.radius);
    return ball;
}

static int edge_count(const Face *face) {
    return face->count == 3 ? 3 : face->count - 1;
}

double face_nearest(const Face *face, Vec3 point, double shares[3]) {
    Vec3 corners[3];
    for (int c = 0; c < face->count; c++)
        corners[c] = face->corners[c].at;
    return simplex_nearest(corners, face->count, point, shares);
}

int lines_closest(Vec3 a0, Vec3 a1, Vec3 b0, Vec3 b1, double *along_a, double *along_b) {
    Vec3 a = vec3_sub(a1, a0), b = vec3_sub(b1, b0), between = vec3_sub(b0, a0);
    Vec3 normal = vec3_cross(a, b);
    double square = vec3_dot(normal, normal);
    if (!(square > 1e-18 * vec3_dot(a, a) * vec3_dot(b, b)))
        return 0;
    *along_a = vec3_dot(vec3_cross(between, b), normal) / square;
    *along_b = vec3_dot(vec3_cross(between, a), normal) / square;
    return 1;
}

static double exact_distance(const Face *a, const Face *b) {
    double least = INFINITY, shares[3];
    for (int c = 0; c < a->count; c++)
        least = min(least, face_nearest(b, a->corners[c].at, shares));
    for (int c = 0; c < b->count; c++)
        least = min(least, face_nearest(a, b->corners[c].at, shares));
    for (int i = 0; i < edge_count(a); i++)
        for (int j = 0; j < edge_count(b); j++) {
            Vec3 a0 = a->corners[i].at, a1 = a->corners[(i + 1) % 3].at;
            Vec3 b0 = b->corners[j].at, b1 = b->corners[(j + 1) % 3].at;
            double s, t;
            if (lines_closest(a0, a1, b0, b1, &s, &t) && s > 0 && s < 1 && t > 0 && t < 1)
                least = min(least, vec3_distance(vec3_lerp(a0, a1, s), vec3_lerp(b0, b1, t)));
        }
    return least;
}

/* The gap between the shadows on the line of centres is a lower bound, and a close one when it is
 * not small beside the faces. */
static const double SHADOW_TRUST = 0.5;

double face_distance(const Face *a, const Ball *a_ball, const Face *b, const Ball *b_ball) {
    Vec3 axis = vec3_sub(b_ball->centre, a_ball->centre);
    double a_end = -INFINITY, b_start = INFINITY;
    for (int c = 0; c < a->count; c++)
        a_end = max(a_end, vec3_dot(axis, a->corners[c].at));
    for (int c = 0; c < b->count; c++)
        b_start = min(b_start, vec3_dot(axis, b->corners[c].at));
    double gap = (b_start - a_end) / vec3_norm(axis);
    return gap > SHADOW_TRUST * max(a_ball->radius, b_ball->radius) ? gap : exact_distance(a, b);
}

double element_distance(const Element *a, const Element *b, int corners) {
    unsigned all = (1U << corners) - 1;
    Face a_face, b_face;
    face_take(&a_face, a, all);
    face_take(&b_face, b, all);
    double flat = face_distance(&a_face, &a->ball, &b_face, &b->ball);
    return max(flat - a->bulge - b->bulge, 0.7 * flat);
}
