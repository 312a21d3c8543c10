#include "tests/unit/frames.h"

#include "tests/unit/check.h"

#include <math.h>
#include <stdlib.h>

test_frame *new_frame(void) {
    test_frame *f = calloc(1, sizeof *f);
    if (!f)
        abort();
    f->frame = (plas_frame){.nodes = f->nodes, .members = f->members, .loads = f->loads};
    return f;
}

void free_frame(test_frame *f) {
    for (int i = 0; i < f->section_count; i++)
        plas_section_free(f->sections[i]);
    free(f);
}

const plas_section *shaped_section(test_frame *f, plas_shape shape, double E, double fy) {
    plas_material material = {
        .law = fy > 0 ? PLAS_LAW_PLASTIC : PLAS_LAW_ELASTIC, .E = E, .fy = fy};
    assert_true(f->section_count < TEST_FRAME_SECTIONS);
    assert_ok(plas_material_prepare(&material, NULL));
    assert_ok(plas_section_create(&shape, &material, &f->sections[f->section_count], NULL));
    return f->sections[f->section_count++];
}

const plas_section *generic_section(test_frame *f, double Mp, double Np, double EI, double EA) {
    const double E = 1e9;
    plas_shape shape = {
        .kind = PLAS_SHAPE_GENERIC, .Mp = Mp, .Np = Np, .I = EI / E, .area = EA / E};
    return shaped_section(f, shape, E, 0);
}

int add_node(test_frame *f, double x, double y, test_support support) {
    assert_true(f->frame.node_count < TEST_FRAME_ITEMS);
    f->nodes[f->frame.node_count] = (plas_node){
        .x = x, .y = y, .held = {support >= PINNED, support >= ROLLER, support == FIXED}};
    return f->frame.node_count++;
}

int add_bar(test_frame *f, int from, int to, const plas_section *section, plas_member_type type) {
    assert_true(f->frame.member_count < TEST_FRAME_ITEMS);
    f->members[f->frame.member_count] =
        (plas_member){.from = from, .to = to, .section = section, .type = type};
    return f->frame.member_count++;
}

int add_member(test_frame *f, int from, int to, const plas_section *section) {
    return add_bar(f, from, to, section, PLAS_MEMBER_FRAME);
}

static plas_load *add_load(test_frame *f, plas_load load) {
    assert_true(f->frame.load_count < TEST_FRAME_ITEMS);
    load.max = 1;
    load.group = f->frame.load_count++;
    f->loads[load.group] = load;
    return &f->loads[load.group];
}

plas_load *add_node_load(test_frame *f, int node, double Fx, double Fy) {
    return add_load(f, (plas_load){.kind = PLAS_LOAD_NODE, .node = node, .Fx = Fx, .Fy = Fy});
}

plas_load *add_point_load(test_frame *f, int member, double at, double Fx, double Fy) {
    return add_load(
        f, (plas_load){.kind = PLAS_LOAD_POINT, .member = member, .at = at, .Fx = Fx, .Fy = Fy});
}

plas_load *add_uniform_load(test_frame *f, int member, double qx, double qy) {
    double length = plas_member_axis(&f->frame, member).length;
    return add_load(
        f,
        (plas_load){.kind = PLAS_LOAD_UNIFORM, .member = member, .to = length, .qx = qx, .qy = qy});
}

test_frame *straight_frame(int members, double length, test_support left, test_support right,
                           double Mp, double EI, double EA) {
    test_frame *f = new_frame();
    const plas_section *section = generic_section(f, Mp, 0, EI, EA);
    add_node(f, 0, 0, left);
    for (int i = 1; i <= members; i++)
        add_member(f, i - 1, add_node(f, length * i / members, 0, i < members ? FREE_NODE : right),
                   section);
    return f;
}

test_frame *portal_frame(test_support left_base, double H, double V) {
    test_frame *f = new_frame();
    const plas_section *section = generic_section(f, 1, 0, 1, 1e9);
    add_node(f, 0, 0, left_base);
    for (int i = 1; i <= 3; i++)
        add_member(f, i - 1, add_node(f, i - 1, 1, FREE_NODE), section);
    add_member(f, 3, add_node(f, 2, 0, FIXED), section);
    add_node_load(f, 1, H, 0);
    add_node_load(f, 2, 0, -V);
    return f;
}

test_frame *regular_frame(int bays, int storeys) {
    test_frame *f = new_frame();
    const plas_section *column = generic_section(f, 900e3, 0, 1.2e8, 4e9);
    const plas_section *beam = generic_section(f, 450e3, 0, 8e7, 2e9);
    for (int floor = 0; floor <= storeys; floor++) {
        for (int line = 0; line <= bays; line++) {
            int node = add_node(f, 6 * line, 3.5 * floor, floor ? FREE_NODE : FIXED);
            if (floor == 0)
                continue;
            add_member(f, node - bays - 1, node, column);
            if (line == 0)
                add_node_load(f, node, 20e3, 0);
            else
                add_uniform_load(f, add_member(f, node - 1, node, beam), 0, -30e3);
        }
    }
    return f;
}

static void turn(double *x, double *y, double angle) {
    double turned = *x * cos(angle) - *y * sin(angle);
    *y = *x * sin(angle) + *y * cos(angle);
    *x = turned;
}

void rotate_frame(test_frame *f, double angle) {
    for (int i = 0; i < f->frame.node_count; i++)
        turn(&f->nodes[i].x, &f->nodes[i].y, angle);
    for (int i = 0; i < f->frame.load_count; i++) {
        turn(&f->loads[i].Fx, &f->loads[i].Fy, angle);
        turn(&f->loads[i].qx, &f->loads[i].qy, angle);
    }
}

void reverse_member(test_frame *f, int member) {
    plas_member was = f->members[member];
    f->members[member].from = was.to;
    f->members[member].to = was.from;
    f->members[member].release_start = was.release_end;
    f->members[member].release_end = was.release_start;
    double length = plas_member_axis(&f->frame, member).length;
    for (plas_load *load = f->loads; load < f->loads + f->frame.load_count; load++) {
        if (load->kind == PLAS_LOAD_NODE || load->member != member)
            continue;
        double from = load->from;
        load->at = length - load->at;
        load->from = length - load->to;
        load->to = length - from;
    }
}
