#include "interp/cli/arguments.h"

#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "interp/cli/cores.h"
#include "interp/eval/sweep.h"
#include "interp/output/console.h"

const char usage[] =
    "usage: plas                          the REPL, or a script on standard input\n"
    "       plas FILE... | -e TEXT        run scripts; a .md file runs its ```plas blocks\n"
    "       plas test PATH...             run every script below PATH and count the expects\n"
    "       plas check FILE...            check syntax, keywords, kinds and keys, without solving\n"
    "       plas report FILE -o OUT.html  make a page of a script with its results\n"
    "       plas help [TOPIC]             explain a statement; `plas reference` prints them all\n"
    "       plas syntax vim|textmate      print a syntax file for an editor\n"
    "\n"
    "  --format table|json|csv|markdown   how results are written\n"
    "  -D name=value                      override the script's `let name`\n"
    "  --jobs N                           threads for a sweep; all cores by default\n"
    "  --shard K/N                        run the K-th of N shares of each sweep\n"
    "  --color auto|always|never\n"
    "  --help  --version\n"
    "\n"
    "Exit status: 0 done; 1 an expect failed; 2 wrong script, file or usage;\n"
    "3 an analysis could not be completed.\n";

static const struct option flags[] = {
    {"format", required_argument, NULL, 'f'}, {"jobs", required_argument, NULL, 'j'},
    {"shard", required_argument, NULL, 's'},  {"color", required_argument, NULL, 'c'},
    {"output", required_argument, NULL, 'o'}, {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},      {0}};

static bool refuse(const char *help, const char *pattern, ...) PRINTF_LIKE(2);
static bool refuse(const char *help, const char *pattern, ...) {
    Text message = {0};
    va_list arguments;
    va_start(arguments, pattern);
    text_vformat(&message, pattern, arguments);
    va_end(arguments);
    console_report(&(Diagnostic){.message = message.chars, .help = help}, false);
    text_free(&message);
    return false;
}

static int position_in(const char *const *words, const char *word) {
    for (int i = 0; words[i]; i++)
        if (same_text(words[i], word))
            return i;
    return -1;
}

/* Reads a whole number from 1 to `most` that ends at the character `end`. */
static bool read_count(const char *text, char end, int most, int *count) {
    char *rest;
    long number = strtol(text, &rest, 10);
    *count = (int)number;
    return *rest == end && number >= 1 && number <= most;
}

static bool choose_color(Options *options, const char *choice) {
    const char *plain = getenv("NO_COLOR");
    bool automatic =
        same_text(choice, "auto") && !(plain && *plain) && !same_text(getenv("TERM"), "dumb");
    options->color_output = same_text(choice, "always") || (automatic && isatty(STDOUT_FILENO));
    options->color_errors = same_text(choice, "always") || (automatic && isatty(STDERR_FILENO));
    return position_in((const char *[]){"auto", "always", "never", NULL}, choice) >= 0;
}

static bool refuse_flag(const char *flag) {
    Suggestion nearest = {flag + strspn(flag, "-")};
    for (const struct option *known = flags; known->name; known++)
        suggest(&nearest, known->name);
    Text help = {0};
    text_format(&help, nearest.best ? "did you mean `--%s`?" : "`plas --%s` lists the options",
                nearest.best ? nearest.best : "help");
    refuse(help.chars, "unknown option `%s`", flag);
    text_free(&help);
    return false;
}

static bool read_flag(Arguments *arguments, int flag, const char *written) {
    Options *options = &arguments->options;
    int format;
    switch (flag) {
    case 'e':
        text_format(&arguments->script, "%s%s", arguments->script.chars ? "\n" : "", optarg);
        return true;
    case 'D':
        arguments->defines[options->define_count++] = optarg;
        return (name_length(optarg) && optarg[name_length(optarg)] == '=' &&
                !strpbrk(optarg, "\n\r")) ||
               refuse("for example: -D 'span=8 m'", "-D needs name=value, not `%s`", optarg);
    case 'f':
        format = position_in((const char *[]){"table", "json", "csv", "markdown", NULL}, optarg);
        options->format = (Format)format;
        return format >= 0 || refuse("the formats are table, json, csv and markdown",
                                     "unknown format `%s`", optarg);
    case 'j':
        return read_count(optarg, '\0', MAX_JOBS, &options->jobs) ||
               refuse("for example: --jobs 4", "--jobs needs a whole number from 1 to %d, not `%s`",
                      MAX_JOBS, optarg);
    case 's':
        return (strchr(optarg, '/') &&
                read_count(strchr(optarg, '/') + 1, '\0', INT_MAX, &options->shard_count) &&
                read_count(optarg, '/', options->shard_count, &options->shard)) ||
               refuse("for example: --shard 2/8", "--shard needs K/N with K from 1 to N, not `%s`",
                      optarg);
    case 'c':
        return choose_color(options, optarg) ||
               refuse("the choices are auto, always and never", "--color cannot be `%s`", optarg);
    case 'o':
        arguments->output = optarg;
        return true;
    case 'h':
    case 'V':
        arguments->action = flag == 'h' ? ACTION_USAGE : ACTION_VERSION;
        return true;
    case ':':
        return refuse("`plas --help` shows the usage", "`%s` needs a value", written);
    default:
        return refuse_flag(optopt ? (char[]){'-', (char)optopt, '\0'} : written);
    }
}

static bool check_operands(const Arguments *arguments, const char *command) {
    const char *help = "`plas --help` shows the usage";
    Action action = arguments->action;
    int inputs = arguments->operand_count + (arguments->script.chars != NULL);
    if (arguments->script.chars &&
        (arguments->operand_count || action == ACTION_TEST || action > ACTION_REPORT))
        return refuse("to use a file from -e, `import` it", "-e cannot be combined with `%s`",
                      arguments->operand_count ? arguments->operands[0] : command);
    if (!inputs && (action == ACTION_TEST || action == ACTION_CHECK))
        return refuse(help, "`plas %s` needs a path", command);
    if (action == ACTION_REPORT && (inputs != 1 || !arguments->output))
        return refuse("write `plas report FILE -o OUT.html`", "a report needs one script and -o");
    if (arguments->output && action != ACTION_REPORT)
        return refuse("send the results to a file with `>`", "-o belongs to `plas report`");
    return true;
}

bool read_arguments(int argc, char **argv, Arguments *arguments) {
    *arguments = (Arguments){.defines = allocate(argc * sizeof(char *))};
    Options *options = &arguments->options;
    *options = (Options){.on_terminal = isatty(STDOUT_FILENO),
                         .shows_progress = isatty(STDERR_FILENO),
                         .jobs = usable_cores(),
                         .defines = arguments->defines};
    choose_color(options, "auto");
    for (int flag; (flag = getopt_long(argc, argv, ":e:D:o:j:h", flags, NULL)) != -1;)
        if (!read_flag(arguments, flag, argv[optind - 1]))
            return false;
    if (arguments->action != ACTION_RUN)
        return true;
    static const char *const commands[] = {"test",      "check",  "report", "help",
                                           "reference", "syntax", NULL};
    const char *command = optind < argc ? argv[optind] : NULL;
    arguments->action = (Action)(position_in(commands, command) + 1);
    optind += arguments->action != ACTION_RUN;
    arguments->operands = argv + optind;
    arguments->operand_count = argc - optind;
    return check_operands(arguments, command);
}

void arguments_free(Arguments *arguments) {
    text_free(&arguments->script);
    free(arguments->defines);
}
