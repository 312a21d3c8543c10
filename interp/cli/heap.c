#include "interp/cli/heap.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    HUGE_PAGE = 2 << 20,
    HEAP = 256 << 20,          /* addresses, which take no memory until they are used */
    LARGEST_IN_HEAP = 2 << 20, /* past that, larger blocks are mapped apart */
    USUAL_GROWTH = 128 << 10,
    IN_SMALL_PAGES = 384 << 10, /* which cost about as much as clearing one huge page */
    ALWAYS_USED = 128 << 10     /* and so mapped in one go */
};

void prepare_heap(void) {
    static void *volatile skipped[2]; /* never used, so that the rest begins where it should */
    struct rlimit addresses;
    if (getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur != RLIM_INFINITY)
        return;
    skipped[0] = malloc(1);
    char *end = sbrk(0);
    uintptr_t unused = (uintptr_t)end - (uintptr_t)skipped[0];
    if (unused > HUGE_PAGE) /* another allocator is at work */
        return;
    mallopt(M_MMAP_THRESHOLD, LARGEST_IN_HEAP);
    mallopt(M_MXFAST, 0); /* each result would have those bins merged again */
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP);
    mallopt(M_TOP_PAD, HEAP);
    size_t gap = IN_SMALL_PAGES + HUGE_PAGE - ((uintptr_t)end + IN_SMALL_PAGES) % HUGE_PAGE;
    skipped[1] = malloc(unused + gap - IN_SMALL_PAGES);
    mallopt(M_TOP_PAD, USUAL_GROWTH);
    if (!skipped[1])
        return;
    madvise(end + gap, HEAP - HUGE_PAGE, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
    madvise(end + gap - IN_SMALL_PAGES, ALWAYS_USED, MADV_POPULATE_WRITE);
#endif
}
#else
void prepare_heap(void) {
}
#endif
