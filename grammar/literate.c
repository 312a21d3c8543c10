#include "grammar/literate.h"

#include <cmark.h>
#include <string.h>
#include <strings.h>

#include "grammar/text.h"

bool is_literate(const char *path) {
    return has_extension(path, ".md") || has_extension(path, ".markdown");
}

bool is_plas_fence(const char *info) {
    return info && strncasecmp(info, "plas", 4) == 0 && (!info[4] || strchr(" \t,", info[4]));
}

/* Inside a list or quotation a line of code is the tail of its line of Markdown. */
static void copy_block(const Source *source, cmark_node *block, char *code) {
    const char *literal = cmark_node_get_literal(block);
    for (int line = cmark_node_get_start_line(block) + 1; *literal && line <= source->line_count;
         line++) {
        Span span = source_line(source, line);
        literal += strspn(literal, " \t");
        int length = (int)strcspn(literal, "\n");
        int start = span.end - length > span.start ? span.end - length : span.start;
        memcpy(code + start, source->text + start, span.end - start);
        literal += length + (literal[length] == '\n');
    }
}

int keep_code_blocks(Arena *arena, Source *source) {
    char *code = arena_allocate(arena, source->length + 1);
    for (int i = 0; i < source->length; i++)
        code[i] = source->text[i] == '\n' ? '\n' : ' ';
    int blocks = 0;
    cmark_node *document = cmark_parse_document(source->text, source->length, CMARK_OPT_DEFAULT);
    cmark_iter *walk = cmark_iter_new(document);
    while (cmark_iter_next(walk) != CMARK_EVENT_DONE) {
        cmark_node *node = cmark_iter_get_node(walk);
        if (cmark_node_get_type(node) == CMARK_NODE_CODE_BLOCK &&
            is_plas_fence(cmark_node_get_fence_info(node))) {
            copy_block(source, node, code);
            blocks++;
        }
    }
    cmark_iter_free(walk);
    cmark_node_free(document);
    source->code = code;
    return blocks;
}
