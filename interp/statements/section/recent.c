#include "interp/statements/section/recent.h"

#include <math.h>

#include "interp/statements/section.h"
#include "interp/statements/section/shapes.h"

/* It holds on to its declarations, so that no others can come to have their addresses. */
typedef struct RecentSection {
    Object object;
    const Call *declaration, *material;
    double depth;
    const plas_section *section;
    Pool kept;
} RecentSection;

static void destroy_recent(Object *object) {
    RecentSection *recent = (RecentSection *)object;
    pool_free(&recent->kept);
    object_release((Call *)recent->declaration);
    object_release((Call *)recent->material);
}

static RecentSection *build(Vm *vm, const Call *declaration, const Call *material, double depth) {
    static const plas_material unused = {
        PLAS_LAW_RIGID_PLASTIC, .E = NAN, .fy = NAN, .fc = NAN, .fp = NAN, .rho = NAN};
    RecentSection *recent = object_new(vm, sizeof *recent, destroy_recent);
    recent->declaration = object_retain((Call *)declaration);
    recent->material = object_retain((Call *)material);
    recent->depth = depth;
    int mark = vm->pool.count;
    plas_shape shape = declared_shape(vm, declaration);
    shape.h = depth > 0 ? depth : shape.h;
    recent->section = create_section(vm, &shape, material ? material_of(vm, material) : &unused,
                                     declaration->span);
    pool_move(vm, mark, &recent->kept);
    return recent;
}

const plas_section *recent_section(Vm *vm, const Call *declaration, const Call *material,
                                   double depth) {
    RecentSection *recent = vm->recent_section;
    if (recent && recent->declaration == declaration && recent->material == material &&
        recent->depth == depth) {
        defer(vm, object_release, object_retain(recent));
        return recent->section;
    }
    recent = build(vm, declaration, material, depth);
    object_release(vm->recent_section);
    vm->recent_section = object_retain(recent);
    return recent->section;
}
