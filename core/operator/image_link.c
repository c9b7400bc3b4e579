#include "operator/image_link.h"

#include "base/numbers.h"
#include "operator/free_link.h"

/* The images' errors add up, so each one's integrals are held to the accuracy over this times its
 * share; but never to less than the accuracy over the second. */
static const double SHARE_GAIN = 3, LEAST_GAIN = 0.05;

/* The fit's errors are no Maxwell field, so they do not cancel between a faint body's J and M. */
static double fit_accuracy(const Link *link) {
    return problem_coupling_accuracy(link->problem) / link_sensitivity(link);
}

static bool find_images(const Link *link, Images *images) {
    Reflector reflector;
    link_prepare_reflector(link, &reflector);
    Vec3 centres[2];
    double height = 0, radii = 0;
    for (int side = 0; side < 2; side++) {
        const Ball *ball = link->bodies->scatterers[link->pair[side]]->space->layout.balls;
        CasimirPlacement frame = arrangement_frame_over_plane(link->bodies, link->pair[side]);
        centres[side] = placement_to_world(&frame, ball->centre);
        radii += ball->radius;
        height += arrangement_floor(link->bodies, link->pair[side]);
    }
    centres[1].z *= -1;
    return images_find(&reflector, height, vec3_distance(centres[0], centres[1]) + radii,
                       fit_accuracy(link), images);
}

static Link link_to_image(const Link *link, const Image *image) {
    Link one = *link;
    one.image = image;
    one.gain = max(SHARE_GAIN * image->share, LEAST_GAIN);
    return one;
}

/* The deepest come first, while the blocks that they are added to still have low ranks. */
bool image_link_add_to(const Link *link, LeafSink sink, double *unmet) {
    Images images;
    bool ok = find_images(link, &images);
    if (images.error > fit_accuracy(link))
        *unmet = max(*unmet, images.error * link_sensitivity(link));
    for (size_t j = images.count; ok && j-- > 0;) {
        Link one = link_to_image(link, &images.items[j]);
        ok = one.image->share == 0 || free_link_add_to(&one, sink);
    }
    return ok;
}

static bool move_first_body(const Link *link, const Images *images, const HMatrix *weights) {
    bool ok = true;
    for (const Image *image = images->items; ok && image < images->items + images->count; image++) {
        Link one = link_to_image(link, image);
        ok = image->share == 0 || free_link_add_gradients(&one, NULL, weights);
    }
    return ok;
}

/* An image's form singles out the plane's normal, so the torque on one body does not follow from
 * that on the other. Each is moved in its turn. */
bool image_link_add_gradients(const Link *link, const HMatrix *weights) {
    Images images;
    bool ok = find_images(link, &images) && move_first_body(link, &images, weights);
    if (!ok || link->pair[0] == link->pair[1])
        return ok;
    Link swapped = *link;
    swapped.pair[0] = link->pair[1];
    swapped.pair[1] = link->pair[0];
    HMatrix transposed;
    ok = hmatrix_copy(weights, &transposed) && hmatrix_transpose(&transposed) &&
         move_first_body(&swapped, &images, &transposed);
    hmatrix_destroy(&transposed);
    return ok;
}
