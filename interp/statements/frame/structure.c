/* The statements that describe a beam or a frame and its supports. */
#include "interp/statements/frame/build.h"
#include "interp/statements/statement.h"

#define KR_PARAMETER                                                                               \
    {                                                                                              \
        "kr", TYPE_QUANTITY, MEASURE_MOMENT, OPTIONAL, NOT_NEGATIVE,                               \
            .help = "the stiffness against rotation, as moment per radian"                         \
    }
#define HOLDS_PARAMETER                                                                            \
    { "holds", TYPE_CHOICE, CHOICES("y", "x"), .help = "the direction in which it cannot move" }

static const Parameter beam_parameters[] = {
    {"L", TYPE_QUANTITY, MEASURE_LENGTH, REQUIRED, POSITIVE, .help = "the whole length"},
    {"section", TYPE_NAME, .help = "a named or catalogue section, in place of the unnamed one"},
    {0}};

static const Parameter segment_parameters[] = {
    {"from", TYPE_QUANTITY, MEASURE_LENGTH, REQUIRED,
     .help = "its start, from the beam's left end"},
    {"to", TYPE_QUANTITY, MEASURE_LENGTH, REQUIRED, .help = "its end"},
    {"section", TYPE_NAME, .need = REQUIRED, .help = "a named or catalogue section"},
    {0}};

static const Parameter node_parameters[] = {
    {"x", TYPE_QUANTITY, MEASURE_LENGTH, REQUIRED, .help = "to the right"},
    {"y", TYPE_QUANTITY, MEASURE_LENGTH, REQUIRED, .help = "upward"},
    {0}};

/* The types are in the order of plas_member_type. */
static const Parameter member_parameters[] = {
    {"from", TYPE_NAME, .need = REQUIRED, .help = "the node at its start"},
    {"to", TYPE_NAME, .need = REQUIRED, .help = "the node at its end"},
    {"section", TYPE_NAME, .help = "a named or catalogue section, in place of the unnamed one"},
    {"release", TYPE_CHOICE, CHOICES("none", "start", "end", "both"),
     .help = "the ends that are pinned to their nodes"},
    {"type", TYPE_CHOICE, CHOICES("frame", "truss", "cable", "rigid"),
     .help = "a truss member takes axial force alone, a cable tension alone, and a rigid member "
             "neither deforms nor yields"},
    {"bow", TYPE_QUANTITY, MEASURE_LENGTH,
     .help = "the offset of its unstressed middle, for second order: downward, or towards +x for a "
             "column"},
    {0}};

static const Parameter place_parameters[] = {
    {"at", TYPE_PLACE, .need = REQUIRED,
     .help = "a node, or on a beam the distance from its left end"},
    {0}};
static const Parameter pinned_parameters[] = {KR_PARAMETER, {0}};
static const Parameter roller_parameters[] = {HOLDS_PARAMETER, KR_PARAMETER, {0}};
static const Parameter guided_parameters[] = {HOLDS_PARAMETER, {0}};
static const Parameter spring_parameters[] = {{"kx", TYPE_QUANTITY, MEASURE_LINE_LOAD, OPTIONAL,
                                               NOT_NEGATIVE, .help = "the stiffness along x"},
                                              {"ky", TYPE_QUANTITY, MEASURE_LINE_LOAD, OPTIONAL,
                                               NOT_NEGATIVE, .help = "the stiffness along y"},
                                              KR_PARAMETER,
                                              {0}};

/* What a later declaration must share with this one to replace it. */
static const char *key_of(Vm *vm, Part part, const Call *call) {
    if (part == PART_SPAN)
        return "";
    if (part == PART_SEGMENT)
        return NULL;
    if (part != PART_SUPPORT && part != PART_HINGE)
        return call->name;
    const Argument *at = argument(call, "at");
    bool is_node = at->word && model_find(&vm->model, PART_NODE, at->word->chars) >= 0;
    if (!is_node && at->value.type == VALUE_QUANTITY)
        return format(vm, "x = %.12g", at->value.number);
    return !is_node && at->value.type == VALUE_STRING ? at->value.string->chars
                                                      : arg_text(call, "at");
}

static void put(Vm *vm, Part part, const Call *call) {
    model_put(vm, part, key_of(vm, part, call), call);
}

static void declare_beam(Vm *vm, const Call *call) {
    model_use_structure(vm, STRUCTURE_BEAM, call->span);
    put(vm, PART_SPAN, call);
}

static void declare_segment(Vm *vm, const Call *call) {
    if (arg_number(call, "to") <= arg_number(call, "from"))
        fail(vm, arg_span(call, "to"), "give the left end of the segment first",
             "`to` must be greater than `from`");
    put(vm, PART_SEGMENT, call);
}

static void declare_hinge(Vm *vm, const Call *call) {
    put(vm, PART_HINGE, call);
}

static void declare_node(Vm *vm, const Call *call) {
    model_use_structure(vm, STRUCTURE_FRAME, call->span);
    put(vm, PART_NODE, call);
}

static void declare_member(Vm *vm, const Call *call) {
    if (arg_choice(call, "type") != PLAS_MEMBER_FRAME && fabs(arg_number(call, "bow")) > 0)
        fail(vm, arg_span(call, "bow"), "for a bowed strut with pinned ends, use release=both",
             "a member of type=%s does not bend, so it cannot have a bow", arg_text(call, "type"));
    model_use_structure(vm, STRUCTURE_FRAME, call->span);
    put(vm, PART_MEMBER, call);
}

static void declare_support(Vm *vm, const Call *call) {
    if (call->statement->tag == SUPPORT_SPRING && !arg_given(call, "kx") &&
        !arg_given(call, "ky") && !arg_given(call, "kr"))
        fail(vm, call->span, "for example: support spring at=A ky=5 kN/mm",
             "`support spring` needs `kx`, `ky` or `kr`");
    put(vm, PART_SUPPORT, call);
}

static void release_model(void *model) {
    model_release(model);
}

static void clear_generated(Vm *vm, const Call *call) {
    (void)call;
    if (vm->model.structure == STRUCTURE_BAR)
        return;
    Model *old = scratch(vm, 1, sizeof *old);
    *old = model_copy(&vm->model);
    defer(vm, release_model, old);
    for (Part part = PART_SPAN; part < PART_COUNT; part++) {
        model_clear(&vm->model, part);
        for (int i = 0; i < model_count(old, part); i++) {
            const Call *kept = model_at(old, part, i);
            bool is_axial = part == PART_LOAD && !is_transverse_load(kept);
            if (!kept->node->span.source->built_in)
                model_put(vm, part, is_axial ? "" : key_of(vm, part, kept), kept);
        }
    }
}

const Statement structure_statements[] = {
    {"beam", NULL, "A straight, level beam; places on it are distances from its left end.",
     "beam L=6 m section=IPE300", .parameters = beam_parameters, .run = declare_beam},
    {"segment", NULL,
     "A stretch of the beam with another section; where two overlap, the later holds.",
     "segment from=2 m to=4 m section=IPE400", .parameters = segment_parameters,
     .run = declare_segment},
    {"hinge", NULL,
     "A real hinge, which passes no moment: in a beam, or between all members at a node.",
     "hinge at=4 m", .parameters = place_parameters, .run = declare_hinge},
    {"node", NULL, "A joint of a frame or truss.", "node B x=0 y=4 m", REQUIRED_NAME,
     node_parameters, .run = declare_node},
    {"member", NULL, "A straight member, joined rigidly to its two nodes unless released.",
     "member top from=B to=C section=IPE400", OPTIONAL_NAME, member_parameters,
     .run = declare_member},
    {"support", "fixed", "Holds a place against moving and turning.", "support fixed at=A",
     .parameters = place_parameters, .run = declare_support, .tag = SUPPORT_FIXED},
    {"support", "pinned", "Holds a place against moving, and lets it turn.", "support pinned at=0",
     .parameters = place_parameters, .shared = pinned_parameters, .run = declare_support,
     .tag = SUPPORT_PINNED},
    {"support", "roller", "Holds a place in one direction.", "support roller at=6 m",
     .parameters = place_parameters, .shared = roller_parameters, .run = declare_support,
     .tag = SUPPORT_ROLLER},
    {"support", "guided", "Holds a place in one direction and against turning.",
     "support guided at=B holds=x", .parameters = place_parameters, .shared = guided_parameters,
     .run = declare_support, .tag = SUPPORT_GUIDED},
    {"support", "spring", "Holds a place by springs, which never yield.",
     "support spring at=3 m ky=5 kN/mm", .parameters = place_parameters,
     .shared = spring_parameters, .run = declare_support, .tag = SUPPORT_SPRING},
    {"clear", "generated",
     "Forgets what `portal`, `gable`, `continuous` or `multistorey` declared; each of them starts "
     "with this.",
     "clear generated", .run = clear_generated},
    {0}};
