/* The decoder, the scanner, the parser and the check, on scripts and on Markdown. */
#include "grammar/literate.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Session *session = quiet_session();
    Text text = decoded_input(data, size);
    Source *source = source_new(&session->arena, "input", text_string(&text));
    if (*source->text == '#')
        keep_code_blocks(&session->arena, source);
    Node *program;
    compile(session, source, size % 2, &program);
    text_free(&text);
    session_free(session);
    return 0;
}
