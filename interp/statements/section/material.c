/* `material`: the stress-strain laws and the presets. */
#include "interp/statements/section.h"
#include "interp/statements/section/parameters.h"
#include "interp/statements/section/shapes.h"
#include "interp/statements/statement.h"

#define STRESS(key, need, text) AMOUNT(key, MEASURE_STRESS, need, text)
#define MODULUS(need) STRESS("E", need, "Young's modulus")
#define YIELD(need) STRESS("fy", need, "yield stress")
#define COMPRESSION STRESS("fc", OPTIONAL, "yield stress in compression, when it is not fy")
#define SLOPE(need)                                                                                \
    {                                                                                              \
        "Et", TYPE_QUANTITY, MEASURE_STRESS, need, NOT_NEGATIVE,                                   \
            .help = "slope of the curve after yield"                                               \
    }
#define HARDENING                                                                                  \
    {                                                                                              \
        "hardening", TYPE_CHOICE, CHOICES("kinematic", "isotropic"),                               \
            .help = "whether the elastic range moves with the stress or widens"                    \
    }

static const Parameter common[] = {
    {"rho", TYPE_QUANTITY, MEASURE_DENSITY, OPTIONAL, POSITIVE, .help = "density"},
    STRESS("fp", OPTIONAL, "proportional limit, for the column formulas that use one"),
    {0}};

static const Field curve_columns[] = {
    {"strain", MEASURE_NUMBER, "total strain"}, {"stress", MEASURE_STRESS, "stress"}, {0}};

/* Returns how many of the given points were dropped: the origin, if it was listed. */
static int read_curve(Vm *vm, const Call *call, const char *key, plas_material *material) {
    const List *points = arg_list(call, key);
    const double *strains = list_column(vm, points, 0), *stresses = list_column(vm, points, 1);
    int origin = points->count > 0 && strains[0] == 0 && stresses[0] == 0;
    material->count = points->count - origin;
    material->strains = strains + origin;
    material->stresses = stresses + origin;
    return origin;
}

const plas_material *material_of(Vm *vm, const Call *declaration) {
    plas_material *material = scratch(vm, 1, sizeof *material);
    *material = (plas_material){.law = (plas_law)declaration->statement->tag,
                                .E = arg_number_or(declaration, "E", 0),
                                .fy = arg_number_or(declaration, "fy", 0),
                                .fc = arg_number_or(declaration, "fc", 0),
                                .fp = arg_number_or(declaration, "fp", 0),
                                .rho = arg_number_or(declaration, "rho", 0),
                                .Et = arg_number_or(declaration, "Et", 0),
                                .hardening = (plas_hardening)arg_choice(declaration, "hardening"),
                                .K = arg_number_or(declaration, "K", 0),
                                .n = arg_number_or(declaration, "n", 0),
                                .c = arg_number_or(declaration, "c", 0),
                                .theta = arg_number_or(declaration, "theta", 0),
                                .crack_strain = arg_number_or(declaration, "crack_strain", 0)};
    const char *curve = arg_given(declaration, "file") ? "file" : "points";
    int dropped = arg_given(declaration, curve) ? read_curve(vm, declaration, curve, material) : 0;
    plas_status status = plas_material_prepare(material, solver_context(vm));
    vm->solver.fault.index += dropped;
    check_status(vm, arg_span(declaration, curve), status);
    return material;
}

const Call *material_declaration(Vm *vm, const Call *user) {
    if (user && arg_given(user, "material")) {
        int preset = model_search(library_model(vm), PART_MATERIAL, user, "material");
        if (preset >= 0 && model_search(&vm->model, PART_MATERIAL, user, "material") < 0)
            return model_at(library_model(vm), PART_MATERIAL, preset);
        return model_at(&vm->model, PART_MATERIAL,
                        model_lookup(vm, PART_MATERIAL, user, "material"));
    }
    const Call *unnamed = model_get(&vm->model, PART_MATERIAL, "");
    if (unnamed)
        return unnamed;
    if (model_count(&vm->model, PART_MATERIAL) > 0) {
        const Call *named = model_at(&vm->model, PART_MATERIAL, 0);
        warn(vm, named->span,
             format(vm, "choose it with `material=%s`, or define a material with no name",
                    named->name),
             "every material has a name, so mild_steel is assumed where none is chosen");
    }
    const Call *steel = model_get(library_model(vm), PART_MATERIAL, "mild_steel");
    if (!assumed_briefly(vm, "material mild_steel"))
        assume(vm, "material mild_steel: E = %s, fy = %s, rho = %s",
               shown(vm, arg_number(steel, "E"), MEASURE_STRESS),
               shown(vm, arg_number(steel, "fy"), MEASURE_STRESS),
               shown(vm, arg_number(steel, "rho"), MEASURE_DENSITY));
    return steel;
}

/* The ranges run from plastics and masonry to carbon fibre and piano wire. */
static void warn_of_slips(Vm *vm, const Call *call, const plas_material *m) {
    if (m->E < 0.5e9 || m->E > 1200e9)
        warn(vm, arg_span(call, "E"), "check its unit: steel has 210 GPa, timber about 10 GPa",
             "E = %.7g GPa is implausible for a structural material", m->E / 1e9);
    else if (m->fy < 0.1e6 || m->fy > 7000e6)
        warn(vm, arg_span(call, "fy"), "check its unit: structural steel has 235 to 460 MPa",
             "fy = %.7g MPa is implausible for a structural material", m->fy / 1e6);
    else if (m->fy > 0.05 * m->E || fmax(m->fy, m->fc) < 1e-4 * m->E)
        warn(vm, arg_span(call, "fy"),
             "check the units of fy and E: steel yields at 0.001 to 0.002",
             "the yield strain fy/E = %.3g is implausible", m->fy / m->E);
    if (m->rho < 50 || m->rho > 25000)
        warn(vm, arg_span(call, "rho"), "check its unit: steel has 7850 kg/m^3",
             "rho = %.4g kg/m^3 is implausible for a structural material", m->rho);
}

static void declare(Vm *vm, const Call *call) {
    if (call->statement->tag == PLAS_LAW_MULTILINEAR &&
        arg_given(call, "points") == arg_given(call, "file"))
        fail(vm, call->span, "write `points=[(strain, stress), ...]` or `file=\"curve.csv\"`",
             "`material multilinear` needs either `points` or `file`");
    const plas_material *material = material_of(vm, call);
    warn_of_slips(vm, call, material);
    if (plas_material_softens(material))
        warn(vm, call->span, "for a structure, end the curve at its peak",
             "the stress falls along this curve: strain then gathers in one place, and results "
             "past that point are not unique");
    model_put(vm, PART_MATERIAL, call->name ? call->name : "", call);
}

static const char *nth_preset(Vm *vm, int index) {
    const Model *library = library_model(vm);
    return index < model_count(library, PART_MATERIAL)
               ? model_at(library, PART_MATERIAL, index)->name
               : NULL;
}

static void declare_preset(Vm *vm, const Call *call);

#define LAW(name, law)                                                                             \
    "material", name, .form = OPTIONAL_NAME, .shared = common, .run = declare, .tag = PLAS_LAW_##law

const Statement material_statements[] = {
    {LAW("elastic", ELASTIC), .help = "A linear elastic material that never yields.",
     .example = "material elastic E=210 GPa", PARAMETERS(MODULUS(REQUIRED))},
    {LAW("rigid_plastic", RIGID_PLASTIC),
     .help = "No strain below the yield stress, and free flow at it.",
     .example = "material rigid_plastic fy=235 MPa", PARAMETERS(YIELD(REQUIRED), COMPRESSION)},
    {LAW("plastic", PLASTIC), .help = "Elastic up to the yield stress, then perfectly plastic.",
     .example = "material plastic E=210 GPa fy=235 MPa",
     PARAMETERS(MODULUS(REQUIRED), YIELD(REQUIRED), COMPRESSION)},
    {LAW("bilinear", BILINEAR), .help = "Elastic up to the yield stress, then hardening linearly.",
     .example = "material bilinear E=210 GPa fy=355 MPa Et=2.1 GPa",
     PARAMETERS(MODULUS(REQUIRED), YIELD(REQUIRED), SLOPE(REQUIRED), HARDENING)},
    {LAW("multilinear", MULTILINEAR),
     .help = "Straight lines from the origin through given points, and level after the last.",
     .example = "material multilinear points=[(0.001, 200 MPa), (0.02, 300 MPa)]",
     PARAMETERS({"points", TYPE_ROWS, .columns = curve_columns, .help = "the curve in tension"},
                {"file", TYPE_FILE, .columns = curve_columns, .help = "a CSV file of the points"},
                STRESS("fy", OPTIONAL,
                       "the stress for Mp and Np; by default the first sharp corner, or else the "
                       "0.2% proof stress"))},
    {LAW("power", POWER), .help = "The power law stress = K strain^n.",
     .example = "material power K=600 MPa n=0.2",
     PARAMETERS(STRESS("K", REQUIRED, "the stress at a strain of 1"),
                {"n", TYPE_QUANTITY, MEASURE_NUMBER, REQUIRED, .least = 0.001, .most = 1,
                 .help = "hardening exponent"},
                STRESS("E", OPTIONAL, "slope of an elastic start, and of unloading; rigid without"),
                STRESS("fy", OPTIONAL, "the stress for Mp and Np"))},
    {LAW("arctan", ARCTAN), .help = "The smooth law stress = (2 fy/pi) atan(pi E strain/(2 fy)).",
     .example = "material arctan E=70 GPa fy=240 MPa",
     PARAMETERS(MODULUS(REQUIRED), YIELD(REQUIRED))},
    {LAW("tanh", TANH), .help = "The smooth law stress = fy tanh(E strain/fy).",
     .example = "material tanh E=70 GPa fy=240 MPa",
     PARAMETERS(MODULUS(REQUIRED), YIELD(REQUIRED))},
    {LAW("ylinen", YLINEN),
     .help = "Ylinen's smooth law, whose slope is E (fy - stress)/(fy - c stress).",
     .example = "material ylinen E=210 GPa fy=235 MPa c=0.977",
     PARAMETERS(MODULUS(REQUIRED), YIELD(REQUIRED),
                {"c", TYPE_QUANTITY, MEASURE_NUMBER, REQUIRED, .least = 0, .most = 1,
                 .help = "sharpness of the knee; 1 is perfect plasticity"})},
    {LAW("ramberg_osgood", RAMBERG_OSGOOD),
     .help = "The smooth law strain = stress/E + 0.002 (stress/fy)^n.",
     .example = "material ramberg_osgood E=200 GPa fy=230 MPa n=7",
     PARAMETERS(MODULUS(REQUIRED), STRESS("fy", REQUIRED, "0.2% proof stress"),
                {"n", TYPE_QUANTITY, MEASURE_NUMBER, REQUIRED, POSITIVE,
                 .help = "sharpness of the knee, above 1"})},
    {LAW("overstress", OVERSTRESS),
     .help = "Viscoplastic: the plastic strain grows at the rate (stress - fy)/(E theta).",
     .example = "material overstress E=210 GPa fy=210 MPa theta=10 s crack_strain=0.002",
     PARAMETERS(
         MODULUS(REQUIRED), YIELD(REQUIRED),
         {"theta", TYPE_QUANTITY, MEASURE_TIME, REQUIRED, POSITIVE, .help = "relaxation time"},
         {"crack_strain", TYPE_QUANTITY, MEASURE_NUMBER, REQUIRED, POSITIVE,
          .help = "the plastic strain at which it cracks"})},
    {"material", "PRESET", .form = OPTIONAL_NAME, .shared = common, .run = declare_preset,
     .nth_kind = nth_preset,
     .help = "A perfectly plastic steel by name. Any value may be overridden, and Et makes it "
             "bilinear.",
     .example = "material S355 fy=335 MPa",
     PARAMETERS(MODULUS(OPTIONAL), YIELD(OPTIONAL), COMPRESSION, SLOPE(OPTIONAL), HARDENING)},
    {0}};

static void declare_preset(Vm *vm, const Call *call) {
    const Call *preset = model_get(library_model(vm), PART_MATERIAL, call->kind);
    if (arg_given(call, "Et")) {
        const Statement *bilinear = material_statements;
        while (bilinear->tag != PLAS_LAW_BILINEAR)
            bilinear++;
        Call *hardening = call_new(vm, bilinear, NULL, preset->count);
        for (int i = 0; i < preset->count; i++)
            call_add(hardening, preset->arguments[i]);
        preset = hardening;
    }
    declare(vm, call_override(vm, preset, call));
}
