/* The CSV reader, and every writer on the table that it gives. */
#include "interp/io/csv_reader.h"
#include "tests/fuzz/fuzz.h"

static void read_and_write(Vm *vm, void *text) {
    Table *table = parse_csv(vm, "input", text_string(text), NOWHERE);
    emit(vm, (Event){EVENT_VALUE, .value = {VALUE_TABLE, .table = table}});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Session *session;
    session = session ? session : quiet_session();
    Text text = decoded_input(data, size);
    run_protected(session, read_and_write, &text);
    text_free(&text);
    return 0;
}
