#include "tests/unit/shapes.h"

#include "tests/unit/check.h"

enum { MOST_KEPT = 4096 };

static plas_section *kept[MOST_KEPT];
static int kept_count;

plas_material shapes_steel(double fy) {
    return (plas_material){.law = PLAS_LAW_PLASTIC, .E = 200e9, .fy = fy};
}

const plas_section *shapes_keep(plas_section *section) {
    assert_in_range(kept_count, 0, MOST_KEPT - 1);
    return kept[kept_count++] = section;
}

int shapes_free_all(void **state) {
    (void)state;
    while (kept_count > 0)
        plas_section_free(kept[--kept_count]);
    return 0;
}

const plas_section *shapes_make(plas_shape shape, plas_material material) {
    double *lengths[] = {&shape.h, &shape.b, &shape.d, &shape.t, &shape.tw, &shape.tf, &shape.r};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++)
        *lengths[i] *= MM;
    plas_section *section;
    assert_ok(plas_material_prepare(&material, NULL));
    assert_ok(plas_section_create(&shape, &material, &section, NULL));
    return shapes_keep(section);
}

const plas_section *shapes_varied(int index, plas_material material) {
    const plas_point outline[] = {{0, 0}, {0.12, 0.01}, {0.07, 0.2}, {0.01, 0.15}};
    const plas_point hole[] = {{0.03, 0.03}, {0.08, 0.04}, {0.05, 0.1}};
    const plas_ring rings[] = {{4, outline}, {3, hole}};
    const plas_shape shapes[SHAPES_VARIED - 1] = {
        SHAPE(RECT, .b = 50, .h = 100),
        SHAPE(CIRCLE, .d = 100),
        SHAPE(TUBE, .d = 200, .t = 6),
        SHAPE(BOX, .b = 100, .h = 200, .t = 8, .r = 16),
        SHAPE(I, .h = 300, .b = 150, .tw = 7.1, .tf = 10.7, .r = 15),
        SHAPE(I, .h = 300, .b = 150, .tw = 7.1, .tf = 10.7, .r = 15, .weak = true),
        SHAPE(I, .h = 300, .b = 300, .tw = 11, .tf = 19, .r = 27, .residual = true),
        SHAPE(I, .h = 300, .b = 300, .tw = 11, .tf = 19, .r = 27, .residual = true, .weak = true),
        SHAPE(T, .h = 120, .b = 120, .tw = 20, .tf = 20),
        SHAPE(T, .h = 120, .b = 60, .tw = 10, .tf = 10, .r = 10),
        SHAPE(CHANNEL, .h = 200, .b = 80, .tw = 6, .tf = 11, .r = 13, .weak = true),
        SHAPE(POLYGON, .count = 2, .rings = rings),
    };
    if (index < SHAPES_VARIED - 1)
        return shapes_make(shapes[index], material);
    plas_material weaker = {.law = PLAS_LAW_PLASTIC, .E = 70e9, .fy = 100e6, .fc = 160e6};
    const plas_part parts[] = {{shapes_make(shapes[4], material), 0, 0},
                               {shapes_make(SHAPE(RECT, .b = 200, .h = 40), weaker), 0, 0.17}};
    return shapes_make(SHAPE(BUILT, .count = 2, .parts = parts), material);
}
