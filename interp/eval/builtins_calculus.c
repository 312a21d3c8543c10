/* root, minimize and integrate, over a function of the script. */
#include <math.h>

#include "interp/eval/builtins.h"
#include "interp/output/format.h"
#include "runtime/core/numeric.h"

enum { MINIMUM_SAMPLES = 16 };
static const double ROOT_TOLERANCE = 1e-13, INTEGRAL_TOLERANCE = 1e-10;
static const double JUMP = 1e-3; /* |f| left at the root, over the larger |f| at the ends */

typedef struct {
    Vm *vm;
    const Invocation *call;
    Value x;
    Value y; /* carries the dimension of f; bare 0 until f gives something else */
    double a, b;
    bool failed;
} Problem;

static Problem make_problem(Vm *vm, const Invocation *call) {
    const Operand *arguments = call->arguments;
    if (arguments[0].value.type != VALUE_FUNCTION)
        fail(vm, arguments[0].span,
             "pass a function's name, or one such as `fn(x) { return x^2 - 2 }`",
             "`%s` takes a function, not %s", call->builtin->name,
             describe(vm, arguments[0].value));
    Value x = require_alike(vm, "make an interval of", arguments[1], arguments[2]);
    double a = arguments[1].value.number, b = arguments[2].value.number;
    if (!isfinite(b - a))
        fail(vm, call->span, "give finite ends", "the interval is infinite");
    return (Problem){vm, call, x, number_value(0), a, b};
}

static void evaluate_function(Vm *vm, void *data) {
    Problem *problem = data;
    Operand function = problem->call->arguments[0];
    int mark = vm->pool.count;
    Value y = call_function(vm, function.value, &(Operand){problem->x, function.span}, 1,
                            problem->call->span);
    if (y.type != VALUE_QUANTITY || !isfinite(y.number))
        fail(vm, function.span, "it must `return` a finite number everywhere between the ends",
             "the function gives %s at %s", value_text(vm, y), value_text(vm, problem->x));
    problem->y = require_alike(vm, "compare", (Operand){problem->y, function.span},
                               (Operand){y, function.span});
    problem->y.number = y.number;
    pool_drain(vm, mark);
}

/* An error may not unwind through GSL: it is held, and the NaN ends the search. */
static double sample(double x, void *data) {
    Problem *problem = data;
    if (problem->failed)
        return NAN;
    problem->x.number = x;
    problem->failed = !protect(problem->vm, evaluate_function, problem);
    return problem->failed ? NAN : problem->y.number;
}

static Value value_at(Problem *problem, double x) {
    problem->x.number = x;
    evaluate_function(problem->vm, problem);
    return problem->y;
}

static void check_outcome(const Problem *problem, plas_status status) {
    Vm *vm = problem->vm;
    if (problem->failed)
        fail_again(vm);
    if (status != PLAS_OK)
        fail_analysis(vm, problem->call->span,
                      "look for a pole or a jump between the ends, and split the interval there",
                      "`%s` did not converge", problem->call->builtin->name);
}

static Value run_root(Vm *vm, const Invocation *call) {
    Problem problem = make_problem(vm, call);
    Value at_a = value_at(&problem, problem.a), at_b = value_at(&problem, problem.b);
    double root, scale = fmax(fabs(at_a.number), fabs(at_b.number));
    plas_status status = plas_root(sample, &problem, problem.a, problem.b, ROOT_TOLERANCE, &root);
    if (status == PLAS_INVALID)
        fail_with(vm, EXIT_ANALYSIS_FAILED,
                  (Diagnostic){.message = "the function has the same sign at both ends",
                               .span = call->arguments[1].span,
                               .label = format(vm, "here it is %s", value_text(vm, at_a)),
                               .other = call->arguments[2].span,
                               .other_label = format(vm, "here it is %s", value_text(vm, at_b)),
                               .help = "choose ends on either side of the root"});
    check_outcome(&problem, status);
    Value left_over = value_at(&problem, root);
    if (fabs(left_over.number) > scale)
        fail_analysis(vm, call->span, "choose an interval without it",
                      "the sign changes at a pole near %s, not at a root",
                      value_text(vm, problem.x));
    if (fabs(left_over.number) > JUMP * scale)
        warn(vm, call->span, NULL, "the function jumps across zero at %s, where it is %s",
             value_text(vm, problem.x), value_text(vm, left_over));
    return problem.x;
}

static Value run_minimize(Vm *vm, const Invocation *call) {
    Problem problem = make_problem(vm, call);
    double x, least;
    check_outcome(&problem, plas_minimize(sample, &problem, problem.a, problem.b, MINIMUM_SAMPLES,
                                          &x, &least));
    problem.x.number = x;
    return problem.x;
}

static Value run_integrate(Vm *vm, const Invocation *call) {
    Problem problem = make_problem(vm, call);
    double integral;
    check_outcome(&problem, plas_integrate(sample, &problem, problem.a, problem.b,
                                           INTEGRAL_TOLERANCE, &integral));
    problem.y.number = integral;
    problem.x = (Value){VALUE_QUANTITY, problem.x.dimension, .number = 1};
    problem.x.dimension.angle = 0;
    return apply(vm, OP_MULTIPLY, (Operand){problem.y, call->span},
                 (Operand){problem.x, call->span});
}

const Builtin calculus_builtins[] = {
    {"root", "f, a, b", "the x between a and b where f(x) = 0; f must change sign", 3, 3, run_root},
    {"minimize", "f, a, b", "the x between a and b where f(x) is least", 3, 3, run_minimize},
    {"integrate", "f, a, b", "the integral of f(x) from a to b", 3, 3, run_integrate},
    {0}};
