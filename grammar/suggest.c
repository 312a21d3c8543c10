#include "grammar/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 40, EDIT = 4, CASE_CHANGE = 1 };

static int least(int a, int b) {
    return a < b ? a : b;
}

static int replacement_cost(char a, char b) {
    if (a == b)
        return 0;
    return tolower((unsigned char)a) == tolower((unsigned char)b) ? CASE_CHANGE : EDIT;
}

/* Levenshtein's distance with swaps of neighbours, and a change of case made cheap. */
static int edit_distance(const char *a, int rows, const char *b, int columns) {
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (!i || !j) {
                cost[i][j] = (i + j) * EDIT;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + EDIT,
                               cost[i - 1][j - 1] + replacement_cost(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + EDIT - 1);
        }
    return cost[rows][columns];
}

void suggest(Suggestion *suggestion, const char *candidate) {
    if (!candidate || !suggestion->word)
        return;
    int typed = (int)strlen(suggestion->word), length = (int)strlen(candidate);
    if (typed > LONGEST || length > LONGEST)
        return;
    int distance = edit_distance(suggestion->word, typed, candidate, length);
    int longer = typed > length ? typed : length;
    int allowed = longer == 1 ? CASE_CHANGE : EDIT * (longer < 6 ? 1 : longer / 3) + CASE_CHANGE;
    if (least(typed, length) >= 3 && !strncmp(suggestion->word, candidate, least(typed, length)))
        distance = least(distance, allowed); /* an abbreviation */
    if (distance && distance <= allowed && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
