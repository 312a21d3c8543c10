/* Whole scripts, solvers included. A long one is interrupted, as a user would with Ctrl-C; work
 * that then fails to stop is a hang, which libFuzzer reports. */
#include <signal.h>
#include <sys/time.h>

#include "tests/fuzz/fuzz.h"

enum { ALLOWED_MICROSECONDS = 50000 };

static void on_timer(int signal_number) {
    (void)signal_number;
    raise(SIGINT);
}

static void interrupt_after(int microseconds) {
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = microseconds}, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Session *session = quiet_session();
    Text text = decoded_input(data, size);
    catch_interrupts();
    sigaction(SIGVTALRM, &(struct sigaction){.sa_handler = on_timer, .sa_flags = SA_RESTART}, NULL);
    interrupt_after(ALLOWED_MICROSECONDS);
    run_source(session, source_new(&session->arena, "input", text_string(&text)));
    interrupt_after(0);
    text_free(&text);
    session_free(session);
    return 0;
}
