/* The linearised beam, solved in one sweep from left to right and back.
 *
 * All that satisfies the beam left of x is a family of states (w, phi, M, V) with two parameters.
 * A station, a support or a release adds one unknown jump and one condition. Pivoting among the
 * three unknowns lets a stiffness be zero, and keeping the family orthonormal (Godunov's method)
 * keeps long beams and strong tension accurate. The signs of the pivots give the leading minors of
 * the stiffness matrix, so the same sweep tells whether the beam is stable. */
#include <math.h>
#include <stdlib.h>

#include "runtime/beam/beam_internal.h"

enum { W, PHI, M, V, COMPONENTS };
enum { JUMP = 2 };             /* the pivot, when it is neither parameter */
enum { JOINT_CONDITIONS = 4 }; /* two releases and two restraints */

typedef struct {
    double basis[2][COMPONENTS], particular[COMPONENTS];
} family;

#define CLUSTER 0.03 /* of the span */

/* row . state + stiffness * jump = right, after which `component` falls by the jump. */
typedef struct {
    int component;
    double row[COMPONENTS], stiffness, right;
} condition;

typedef struct transfer_record {
    int station; /* -1 at a joint */
    int pivot;
    bool normalised;
    family before;
    double coefficient[3], right, jump_unit;
    double shrink[2], overlap, shift[2];
} record;

typedef struct {
    plas_deflection_level level;
    beam_load load;
    bool lenient; /* soft stations close together count as one hinge */
    family state;
    double unit[COMPONENTS], metric[COMPONENTS];
    record *next;
    double orientation;
    int blind; /* stations to pass before the minor means something again */
    bool stable;
} sweep;

struct transfer_record *plas_beam_allocate_records(int cells, int joints) {
    return malloc(((size_t)cells * STATIONS + (size_t)joints * JOINT_CONDITIONS) * sizeof(record));
}

static double dot(const double *a, const double *b) {
    return a[W] * b[W] + a[PHI] * b[PHI] + a[M] * b[M] + a[V] * b[V];
}

static double inner(const sweep *s, const double *a, const double *b) {
    const double *g = s->metric;
    return g[W] * a[W] * b[W] + g[PHI] * a[PHI] * b[PHI] + g[M] * a[M] * b[M] + g[V] * a[V] * b[V];
}

static void normalise(sweep *s, record *r) {
    double *first = s->state.basis[0], *second = s->state.basis[1], *rest = s->state.particular;
    r->normalised = true;
    r->shrink[0] = 1 / sqrt(inner(s, first, first));
    for (int c = 0; c < COMPONENTS; c++)
        first[c] *= r->shrink[0];
    r->overlap = inner(s, first, second);
    for (int c = 0; c < COMPONENTS; c++)
        second[c] -= r->overlap * first[c];
    r->shrink[1] = 1 / sqrt(inner(s, second, second));
    for (int c = 0; c < COMPONENTS; c++)
        second[c] *= r->shrink[1];
    r->shift[0] = inner(s, first, rest);
    r->shift[1] = inner(s, second, rest);
    for (int c = 0; c < COMPONENTS; c++)
        rest[c] -= r->shift[0] * first[c] + r->shift[1] * second[c];
}

static void impose(sweep *s, const condition *law, int station) {
    family *state = &s->state;
    record *r = s->next++;
    double *c = r->coefficient;
    r->station = station;
    r->before = *state;
    r->normalised = false;
    r->jump_unit = s->unit[law->component];
    c[0] = dot(law->row, state->basis[0]);
    c[1] = dot(law->row, state->basis[1]);
    c[JUMP] = law->stiffness * r->jump_unit;
    r->right = law->right - dot(law->row, state->particular);
    int larger = fabs(c[1]) > fabs(c[0]);
    r->pivot = fabs(c[JUMP]) >= fabs(c[larger]) ? JUMP : larger;
    if (r->pivot == JUMP) {
        double flexibility = 1 / law->stiffness;
        state->basis[0][law->component] += c[0] * flexibility;
        state->basis[1][law->component] += c[1] * flexibility;
        state->particular[law->component] -= r->right * flexibility;
        s->orientation *= c[JUMP] < 0 ? -1 : 1;
        return;
    }
    /* The jump takes the place of the parameter that is eliminated. */
    double *gone = state->basis[larger], *kept = state->basis[!larger], inverse = 1 / c[larger];
    for (int i = 0; i < COMPONENTS; i++) {
        double part = gone[i] * inverse;
        state->particular[i] += r->right * part;
        kept[i] -= c[!larger] * part;
        gone[i] = -c[JUMP] * part;
    }
    gone[law->component] -= r->jump_unit;
    s->orientation *= c[larger] > 0 ? -1 : 1;
    normalise(s, r);
}

static double minor(const sweep *s, int first, int second) {
    const double *a = s->state.basis[0], *b = s->state.basis[1];
    return s->orientation * (a[first] * b[second] - a[second] * b[first]);
}

/* The part on the left, clamped here, must be stable by itself. */
static void check_clamped(sweep *s) {
    if (s->blind == 0 && minor(s, W, PHI) < 0)
        s->stable = false;
}

/* A spring takes `force` down by its stiffness times the displacement. */
static void restrain(sweep *s, int displacement, int force, bool held, double spring) {
    if (!held && spring == 0)
        return;
    condition law = {.component = force, .stiffness = held ? 0 : 1 / spring};
    law.row[displacement] = -1;
    impose(s, &law, -1);
    if (held) {
        family *state = &s->state;
        state->basis[0][displacement] = state->basis[1][displacement] = 0;
        state->particular[displacement] = 0;
        s->blind = 2;
    }
}

static void release(sweep *s) {
    impose(s, &(condition){.component = PHI, .row[M] = -1}, -1);
    check_clamped(s);
}

static void cross_joint(sweep *s, const beam_joint *joint, beam_load load) {
    s->state.particular[M] -= applied(joint->couple[ON_LEFT], load);
    if (joint->release_left)
        release(s);
    s->state.particular[V] += applied(joint->down, load);
    s->state.particular[M] -= applied(joint->couple[ON_NODE], load);
    restrain(s, W, V, joint->holds_w, joint->ky);
    restrain(s, PHI, M, joint->holds_phi, joint->kr);
    if (joint->release_right)
        release(s);
    s->state.particular[M] -= applied(joint->couple[ON_RIGHT], load);
}

/* Between stations the chain is straight. */
static void carry(double *state, double h, double H, double down, double down_per_slope) {
    double gained = (down - down_per_slope * state[PHI]) * h;
    state[W] += state[PHI] * h;
    state[M] += (H * state[PHI] - state[V] - gained / 2) * h;
    state[V] += gained;
}

/* The smooth beam differs at a station from the chain of kinks that stands for it: by
 * -SAG h^2 kappa in w, and by -TURN h kappa in phi from the link on its left. At the ends of a
 * cell phi is that of the link inside it, so that each side of a hinge has its own. */
static const double SAG[STATIONS] = {0, 0.0062743526621337, 0.0108943614869698, 0.0062743526621337,
                                     0};
static const double TURN[STATIONS] = {0.05, 0.1226731646460114, 0.1777777777777778,
                                      0.1495490575762108, 0};

/* The share of a station's own kink that is in the slope which gives its N. N changes across a
 * hinge, which may then spread; for that to be smooth, a station that is bent far past its elastic
 * curvature must see the slope on the side where the moment rises. */
static double own_share(const plas_beam *beam, int station) {
    const beam_field *about = &beam->field[station];
    double central = is_copy(beam, station + 1)
                         ? weight_of(beam, station) / whole_weight(beam, station)
                         : TURN[station % STATIONS] / plas_beam_weights[station % STATIONS];
    double bent = fabs(about->kappa) * piece_of(beam, station)->section->EI;
    double upwind = about->M * about->V < 0, excess = fmax(bent - 3 * fabs(about->M), 0);
    return excess > 0 ? central + (upwind - central) * (excess / bent) : central;
}

/* The share of V phi that a section feels in N. Where the shear passes through zero, a hinge would
 * split in two over a hundredth of the depth, for a millionth of its moment. That is beyond beam
 * theory and defeats the iteration, so the term fades within a quarter of the depth. */
static double felt_share(const plas_beam *beam, int station, beam_load load) {
    const beam_piece *piece = piece_of(beam, station);
    double near = fabs(applied(piece->down, load)) * piece->section->depth / 4;
    double shear = fabs(beam->field[station].V);
    return shear < near ? shear / near * (shear / near) : 1;
}

/* Under compression, two hinges side by side would snap through; but one of them unloads instead,
 * as when a hinge travels. So stability is judged with one station standing for each cluster, and
 * the others stiff enough not to buckle within it. */
static double least_stiffness(const plas_beam *beam, int station, double H) {
    double length = CLUSTER * piece_of(beam, station)->span;
    return fmax(H * length * length, 1e-5 * piece_of(beam, station)->section->EI);
}

static void choose_delegates(plas_beam *beam, const beam_field *field) {
    int chosen = -1, last = -1;
    for (int i = 0; i < station_count(beam); i++) {
        beam_response *response = &beam->response[i];
        response->stands_for_rest = false;
        if (is_copy(beam, i) || response->K >= least_stiffness(beam, i, field[i].H))
            continue;
        if (last < 0 || (i > last + 2 && place_of(beam, i) - place_of(beam, last) >
                                             CLUSTER * piece_of(beam, i)->span))
            chosen = -1;
        last = i;
        if (chosen >= 0 &&
            (response->K + response->spring) * whole_weight(beam, chosen) >=
                (beam->response[chosen].K + beam->response[chosen].spring) * whole_weight(beam, i))
            continue;
        if (chosen >= 0)
            beam->response[chosen].stands_for_rest = false;
        response->stands_for_rest = true;
        chosen = i;
    }
}

/* M = M_section + K (kappa - kappa_section) + dM_dN (N - N_section). */
static condition section_law(const plas_beam *beam, const sweep *s, int station, double H) {
    const beam_response *section = &beam->response[station];
    const beam_field *about = &beam->field[station];
    double h = beam->cells[station / STATIONS].h;
    double K = section->K + section->spring;
    condition law = {.component = PHI, .row[M] = -1};
    law.right = K * section->kappa - section->M + section->dM_dN * (H + section->N);
    if (s->lenient && !section->stands_for_rest)
        K = fmax(K, least_stiffness(beam, station, H));
    if (s->level != PLAS_LEVEL_FIRST_ORDER)
        K += H * SAG[station % STATIONS] * h * h;
    if (s->level == PLAS_LEVEL_FULL) {
        double lever = section->dM_dN * felt_share(beam, station, s->load);
        K += lever * about->V * own_share(beam, station) * whole_weight(beam, station);
        law.row[PHI] = -lever * about->V;
        law.row[V] = -lever * about->phi;
        law.right -= lever * about->V * about->phi;
    }
    law.stiffness = K / whole_weight(beam, station);
    return law;
}

static void cross_cell(sweep *s, const plas_beam *beam, int index, beam_load load,
                       const beam_field *field) {
    const beam_cell *cell = &beam->cells[index];
    const beam_piece *piece = &beam->pieces[cell->piece];
    bool second_order = s->level != PLAS_LEVEL_FIRST_ORDER;
    double down = applied(piece->down, load), per_slope = applied(piece->down_per_slope, load);
    for (int j = 0, station = index * STATIONS; j < STATIONS; j++, station++) {
        if (j > 0) {
            double h = (plas_beam_places[j] - plas_beam_places[j - 1]) * cell->h;
            double H = second_order ? (field[station - 1].H + field[station].H) / 2 : 0;
            carry(s->state.basis[0], h, H, 0, per_slope);
            carry(s->state.basis[1], h, H, 0, per_slope);
            carry(s->state.particular, h, H, down, per_slope);
        }
        if (is_copy(beam, station))
            continue;
        condition law = section_law(beam, s, station, field[station].H);
        impose(s, &law, station);
        s->blind -= s->blind > 0;
        check_clamped(s);
    }
    if (second_order && !s->next[-1].normalised)
        normalise(s, s->next - 1);
}

/* What H gains from the station before, in the direction `way`, within a piece. Loads per
 * projection see the deflection of the last iteration. */
static double horizontal_gain(const plas_beam *beam, beam_load load, int i, int way) {
    const beam_piece *piece = piece_of(beam, i);
    return applied(piece->along, load) * (place_of(beam, i) - place_of(beam, i - way)) -
           applied(piece->along_per_slope, load) * (beam->field[i].w - beam->field[i - way].w);
}

/* Between two supports that hold the axis, H is such that its elastic length stays the same. */
static void share_horizontal(const plas_beam *beam, beam_load load, beam_field *field) {
    double H = 0, shortening = 0, flexibility = 0;
    for (int i = 0, start = 0; i < station_count(beam); i++) {
        int piece = beam->cells[i / STATIONS].piece;
        if (piece < beam->first_hold || piece >= beam->last_hold) {
            start = i + 1;
            continue;
        }
        bool enters = i % STATIONS == 0 && !is_copy(beam, i);
        H += enters ? applied(beam->joints[piece].along, load) : horizontal_gain(beam, load, i, 1);
        field[i].H = H;
        double EA = beam->section_count > 1 ? beam->pieces[piece].section->given->EA : 1;
        shortening += H * weight_of(beam, i) / EA;
        flexibility += weight_of(beam, i) / EA;
        bool leaves = i % STATIONS == STATIONS - 1 && !is_copy(beam, i + 1);
        if (!leaves || !beam->joints[piece + 1].holds_axis)
            continue;
        for (; start <= i; start++)
            field[start].H -= shortening / flexibility;
        H = shortening = flexibility = 0;
    }
}

/* H by statics from each end to the supports that hold the axis. */
static void sum_horizontal(const plas_beam *beam, beam_load load, beam_field *field) {
    int count = station_count(beam);
    for (int i = 0; i < count; i++)
        field[i].H = 0;
    for (int way = 1; way >= -1 && beam->has_horizontal; way -= 2) {
        double H = 0;
        int hold = way > 0 ? beam->first_hold : beam->last_hold, piece = -1;
        for (int i = way > 0 ? 0 : count - 1; i >= 0 && i < count; i += way) {
            int now = beam->cells[i / STATIONS].piece, joint = now + (way < 0);
            if (now != piece && joint == hold)
                break;
            H += now != piece ? way * applied(beam->joints[joint].along, load)
                              : horizontal_gain(beam, load, i, way);
            field[i].H = H;
            piece = now;
        }
    }
    if (beam->shares_horizontal)
        share_horizontal(beam, load, field);
}

static void read_station(const plas_beam *beam, beam_load load, const record *r,
                         const double *parameter, double kink, beam_field *field) {
    double state[COMPONENTS], h = beam->cells[r->station / STATIONS].h;
    for (int c = 0; c < COMPONENTS; c++)
        state[c] = r->before.particular[c] + parameter[0] * r->before.basis[0][c] +
                   parameter[1] * r->before.basis[1][c];
    field->kappa = kink / whole_weight(beam, r->station);
    double sag = SAG[r->station % STATIONS] * h * h * field->kappa;
    field->w = state[W] - sag;
    field->phi = state[PHI] - TURN[r->station % STATIONS] * h * field->kappa;
    field->M = state[M] - (beam->options.level == PLAS_LEVEL_FIRST_ORDER ? 0 : field->H * sag);
    field->V = state[V];
    field->N = -field->H;
    if (beam->options.level == PLAS_LEVEL_FULL)
        field->N -= felt_share(beam, r->station, load) * field->V *
                    (state[PHI] - own_share(beam, r->station) * kink);
}

static void sweep_back(const plas_beam *beam, const sweep *s, beam_field *field) {
    /* Beyond the right end M = V = 0. */
    const double *a = s->state.basis[0], *b = s->state.basis[1], *p = s->state.particular;
    double determinant = a[V] * b[M] - a[M] * b[V];
    double u[2] = {(p[M] * b[V] - p[V] * b[M]) / determinant,
                   (p[V] * a[M] - p[M] * a[V]) / determinant};
    for (const record *r = s->next; r-- != beam->records;) {
        const double *c = r->coefficient;
        if (r->normalised) {
            u[1] = (u[1] - r->shift[1]) * r->shrink[1];
            u[0] = (u[0] - r->shift[0] - r->overlap * u[1]) * r->shrink[0];
        }
        double jump;
        if (r->pivot == JUMP) {
            jump = (r->right - c[0] * u[0] - c[1] * u[1]) / c[JUMP];
        } else {
            jump = u[r->pivot];
            u[r->pivot] = (r->right - c[JUMP] * jump - c[!r->pivot] * u[!r->pivot]) / c[r->pivot];
        }
        if (r->station >= 0)
            read_station(beam, s->load, r, u, jump * r->jump_unit, &field[r->station]);
    }
}

/* The two dofs of the right end are freed at once, so a minor alone could miss a pair of modes. */
static bool end_is_stable(const sweep *s) {
    double work = 0;
    for (int k = 0; k < 2; k++) {
        const double *state = s->state.basis[k];
        work -= state[M] * state[PHI] + state[V] * state[W];
    }
    return minor(s, V, M) > 0 && work >= 0;
}

static sweep sweep_forward(const plas_beam *beam, plas_deflection_level level, bool lenient,
                           beam_load load, const beam_field *field) {
    double L = beam->span;
    sweep s = {.level = level,
               .load = load,
               .lenient = lenient,
               .unit = {L, 1, beam->EI / L, beam->EI / (L * L)},
               .next = beam->records,
               .orientation = 1,
               .stable = true};
    for (int c = 0; c < COMPONENTS; c++)
        s.metric[c] = 1 / (s.unit[c] * s.unit[c]);
    s.state.basis[0][W] = L;
    s.state.basis[1][PHI] = 1;
    for (int i = 0; i < beam->cell_count; i++) {
        if (i == 0 || beam->cells[i].piece != beam->cells[i - 1].piece)
            cross_joint(&s, &beam->joints[beam->cells[i].piece], load);
        cross_cell(&s, beam, i, load, field);
    }
    cross_joint(&s, &beam->joints[beam->piece_count], load);
    return s;
}

bool plas_beam_transfer(plas_beam *beam, beam_load load, beam_field *field) {
    plas_deflection_level level = beam->options.level;
    sum_horizontal(beam, load, field);
    sweep s = sweep_forward(beam, level, false, load, field);
    sweep_back(beam, &s, field);
    for (int i = STATIONS; i < station_count(beam); i += STATIONS) {
        if (is_copy(beam, i)) {
            field[i] = field[i - 1];
            field[i].phi -= whole_weight(beam, i - 1) * field[i].kappa;
        }
    }
    beam->clashes = level != PLAS_LEVEL_FIRST_ORDER && minor(&s, V, M) < 0;
    beam->falls = false;
    bool may_buckle = level != PLAS_LEVEL_FIRST_ORDER && beam->has_horizontal &&
                      !(level == PLAS_LEVEL_MIDDLE && s.stable && end_is_stable(&s));
    if (!may_buckle && !beam->clashes)
        return true;
    choose_delegates(beam, field);
    if (beam->clashes && level == PLAS_LEVEL_FULL) {
        s = sweep_forward(beam, level, true, load, field);
        beam->falls = minor(&s, V, M) < 0;
    }
    if (!may_buckle)
        return true;
    /* The small part of N that comes from V has no potential, so it is left out of the minors. */
    s = sweep_forward(beam, PLAS_LEVEL_MIDDLE, true, load, field);
    return s.stable && end_is_stable(&s);
}
