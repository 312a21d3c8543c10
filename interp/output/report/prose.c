#include "interp/output/report/prose.h"

#include <cmark.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "grammar/literate.h"
#include "interp/io/files.h"
#include "interp/output/report/html.h"
#include "interp/output/report/inserts.h"
#include "interp/output/report/tex.h"
#include "interp/session.h"

enum { MAX_COLUMNS = 100, MAX_IMAGE_BYTES = 20 << 20 };

typedef struct {
    Vm *vm;
    const Source *source;
    const Source *marked; /* the same, with tokens for its formulas */
    Inserts *inserts;
    BlockWriter write_block;
    void *data;
    const char *title;
} Prose;

static void free_tree(void *root) {
    cmark_node_free(root);
}

static void free_walk(void *walk) {
    cmark_iter_free(walk);
}

static void free_arena(void *arena) {
    arena_free(arena);
}

static cmark_node *parse_markdown(Vm *vm, const char *text) {
    cmark_node *root = cmark_parse_document(text, strlen(text), CMARK_OPT_DEFAULT);
    defer(vm, free_tree, root);
    return root;
}

/* Each node comes after its children, when it may safely be replaced. */
static cmark_node *next_node(cmark_iter *walk) {
    for (cmark_event_type event; (event = cmark_iter_next(walk)) != CMARK_EVENT_DONE;) {
        cmark_node *node = cmark_iter_get_node(walk);
        if (event == CMARK_EVENT_EXIT || cmark_node_get_literal(node))
            return node;
    }
    return NULL;
}

static cmark_iter *start_walk(Vm *vm, cmark_node *root) {
    cmark_iter *walk = cmark_iter_new(root);
    defer(vm, free_walk, walk);
    return walk;
}

static void replace(cmark_node *node, cmark_node_type type, const char *html) {
    cmark_node *custom = cmark_node_new(type);
    cmark_node_set_on_enter(custom, html);
    cmark_node_replace(node, custom);
    cmark_node_free(node);
}

static const char *plain_text(const Prose *prose, cmark_node *parent) {
    Text *text = scratch_text(prose->vm);
    cmark_iter *walk = start_walk(prose->vm, parent);
    for (cmark_node *node; (node = next_node(walk));)
        if (cmark_node_get_literal(node))
            expand_tokens(prose->inserts, text, cmark_node_get_literal(node), true);
    return text_string(text);
}

/* HTML in the prose is shown as text, but for comments and a few harmless tags. */
static void disarm(const Prose *prose, cmark_node *node) {
    static const char *const harmless[] = {"<sub>", "</sub>", "<sup>", "</sup>", "<br>"};
    const char *literal = cmark_node_get_literal(node);
    bool is_block = cmark_node_get_type(node) == CMARK_NODE_HTML_BLOCK, is_harmless = false;
    for (int i = 0; i < COUNT_OF(harmless); i++)
        is_harmless |= same_text(harmless[i], literal);
    const char *comment_end = prefix_length(literal, "<!--") ? strstr(literal, "-->") : NULL;
    literal = comment_end ? comment_end + strlen("-->") : literal;
    Text *html = scratch_text(prose->vm);
    if (is_harmless)
        text_add(html, literal);
    else if (literal[strspn(literal, " \n")])
        add_element(html, is_block ? "p" : "span", NULL, literal);
    replace(node, is_block ? CMARK_NODE_CUSTOM_BLOCK : CMARK_NODE_CUSTOM_INLINE, text_string(html));
}

static bool add_image_file(const Prose *prose, Text *html, const char *url,
                           const char *description) {
    static const char *const types[][2] = {
        {".svg", "svg+xml"}, {".png", "png"}, {".jpg", "jpeg"}, {".jpeg", "jpeg"}, {".gif", "gif"}};
    Vm *vm = prose->vm;
    const char *type = NULL, *path = input_path(vm, url, (Span){prose->source});
    for (int i = 0; i < COUNT_OF(types); i++)
        type = has_extension(url, types[i][0]) ? types[i][1] : type;
    struct stat info;
    if (!type || vm->session->options.has_no_files || stat(path, &info) != 0 ||
        !S_ISREG(info.st_mode) || info.st_size > MAX_IMAGE_BYTES)
        return false;
    char *bytes = scratch(vm, info.st_size + 1, 1);
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    add_image(html, type, bytes, fread(bytes, 1, info.st_size, file), description);
    fclose(file);
    return true;
}

/* The page must need no other file, so an image goes into it or is only named. */
static void embed_image(const Prose *prose, cmark_node *node) {
    Vm *vm = prose->vm;
    const char *url = cmark_node_get_url(node), *description = plain_text(prose, node);
    Text *html = scratch_text(vm);
    if (!add_image_file(prose, html, url, description)) {
        add_element(html, "em", NULL, format(vm, "[%s]", *description ? description : url));
        warn(vm, NOWHERE,
             "a report holds SVG, PNG, JPEG and GIF files of up to 20 MB from this machine",
             "the image `%s` is left out", url);
    }
    replace(node, CMARK_NODE_CUSTOM_INLINE,
            insert_token(prose->inserts, (Insert){html->chars, description}));
}

static void adapt_inline(const Prose *prose, cmark_node *node) {
    cmark_node_type type = cmark_node_get_type(node);
    if (type == CMARK_NODE_HTML_BLOCK || type == CMARK_NODE_HTML_INLINE)
        disarm(prose, node);
    else if (type == CMARK_NODE_IMAGE)
        embed_image(prose, node);
}

static const char *rendered(Vm *vm, cmark_node *root) {
    char *html = cmark_render_html(root, CMARK_OPT_DEFAULT);
    defer(vm, free, html);
    return html;
}

/* ---- Pipe tables ---- */

/* The token keeps a cell such as "1." or "-" from starting a list. */
static void add_inline(const Prose *prose, Text *out, const char *markdown) {
    cmark_node *root = parse_markdown(prose->vm, format(prose->vm, EMPTY_TOKEN "%s", markdown));
    cmark_iter *walk = start_walk(prose->vm, root);
    for (cmark_node *node; (node = next_node(walk));)
        adapt_inline(prose, node);
    const char *html = rendered(prose->vm, root);
    size_t opener = prefix_length(html, "<p>");
    text_add_bytes(out, html + opener, strlen(html) - (opener ? strlen("<p></p>\n") : 0));
}

static const char *line_text(const Prose *prose, int line) {
    const char *text = format(prose->vm, "%.*s", SPAN_TEXT(source_line(prose->marked, line)));
    return text + strspn(text, " \t>");
}

static int split_cells(Vm *vm, const char *line, const char **cells) {
    int count = 0;
    for (line += *line == '|'; line[strspn(line, " \t")] && count < MAX_COLUMNS;
         line += *line == '|') {
        Text *cell = scratch_text(vm);
        for (line += strspn(line, " \t"); *line && *line != '|'; line++) {
            line += prefix_length(line, "\\|") > 0;
            text_add_bytes(cell, line, 1);
        }
        cells[count++] = text_string(cell);
    }
    return count;
}

static bool is_rule(const char *line) {
    return !line[strspn(line, "|:- \t")] && strchr(line, '|') && strchr(line, '-');
}

static const char *side_of(const char *rule) {
    const char *last_colon = strrchr(rule, ':');
    if (!last_colon || last_colon == rule)
        return "";
    return *rule == ':' ? " class=\"centre\"" : " class=\"right\"";
}

static void add_table(const Prose *prose, Text *out, int rule_line, int last_line) {
    const char *rules[MAX_COLUMNS], *cells[MAX_COLUMNS];
    int columns = split_cells(prose->vm, line_text(prose, rule_line), rules);
    text_add(out, "<div class=\"wide\"><table class=\"prose\"><thead>");
    for (int line = rule_line - 1; line <= last_line; line++) {
        if (line == rule_line) {
            text_add(out, "</thead><tbody>\n");
            continue;
        }
        const char *tag = line < rule_line ? "th" : "td";
        int count = split_cells(prose->vm, line_text(prose, line), cells);
        text_add(out, "<tr>");
        for (int i = 0; i < columns || i < count; i++) {
            text_format(out, "<%s%s>", tag, i < columns ? side_of(rules[i]) : "");
            add_inline(prose, out, i < count ? cells[i] : "");
            text_format(out, "</%s>", tag);
        }
        text_add(out, "</tr>\n");
    }
    text_add(out, "</tbody></table></div>");
}

static void adapt_paragraph(const Prose *prose, cmark_node *node) {
    int first = cmark_node_get_start_line(node), last = cmark_node_get_end_line(node),
        rule = first + 1;
    while (rule <= last && !is_rule(line_text(prose, rule)))
        rule++;
    if (rule > last)
        return;
    Text *html = scratch_text(prose->vm), *lead = scratch_text(prose->vm);
    for (int line = first; line < rule - 1; line++)
        text_format(lead, "%s ", line_text(prose, line));
    if (lead->length) {
        text_add(html, "<p>");
        add_inline(prose, html, lead->chars);
        text_add(html, "</p>");
    }
    add_table(prose, html, rule, last);
    replace(node, CMARK_NODE_CUSTOM_BLOCK, html->chars);
}

/* ---- The document ---- */

static void adapt_code(const Prose *prose, cmark_node *node) {
    Vm *vm = prose->vm;
    const char *info = cmark_node_get_fence_info(node), *literal = cmark_node_get_literal(node);
    Text *html = scratch_text(vm);
    int first = cmark_node_get_start_line(node) + 1, last = first - 1;
    for (const char *at = literal; (at = strchr(at, '\n')); at++)
        last++;
    if (is_plas_fence(info))
        prose->write_block(vm, html, first, last, prose->data);
    else if (!same_text(info, "math") || add_formula(vm, html, literal, true))
        add_element(html, "pre", NULL, literal);
    replace(node, CMARK_NODE_CUSTOM_BLOCK,
            insert_token(prose->inserts, (Insert){text_string(html), ""}));
}

static const bool *code_lines(Vm *vm, const Source *source) {
    bool *is_code = scratch(vm, source->line_count + 2, sizeof *is_code);
    cmark_iter *walk = start_walk(vm, parse_markdown(vm, source->text));
    for (cmark_node *node; (node = next_node(walk));)
        for (int line = cmark_node_get_start_line(node);
             cmark_node_get_type(node) == CMARK_NODE_CODE_BLOCK &&
             line <= cmark_node_get_end_line(node) && line <= source->line_count;
             line++)
            is_code[line] = true;
    return is_code;
}

const char *add_prose(Vm *vm, Text *out, const Source *source, BlockWriter write_block,
                      void *data) {
    Prose prose = {vm, source, NULL, inserts_new(vm), write_block, data};
    Arena *arena = scratch(vm, 1, sizeof *arena);
    defer(vm, free_arena, arena);
    prose.marked = source_new(arena, source->name,
                              set_formulas_aside(prose.inserts, source, code_lines(vm, source)));
    cmark_node *root = parse_markdown(vm, prose.marked->text);
    cmark_iter *walk = start_walk(vm, root);
    for (cmark_node *node; (node = next_node(walk));) {
        cmark_node_type type = cmark_node_get_type(node);
        if (type == CMARK_NODE_HEADING && !prose.title)
            prose.title = plain_text(&prose, node);
        if (type == CMARK_NODE_CODE_BLOCK)
            adapt_code(&prose, node);
        else if (type == CMARK_NODE_PARAGRAPH)
            adapt_paragraph(&prose, node);
        else
            adapt_inline(&prose, node);
    }
    expand_tokens(prose.inserts, out, rendered(vm, root), false);
    return prose.title;
}
