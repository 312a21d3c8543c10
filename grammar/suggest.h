/* The nearest spelling among candidates: start with {word}, offer each, then read `best`. */
#ifndef GRAMMAR_SUGGEST_H
#define GRAMMAR_SUGGEST_H

typedef struct {
    const char *word;
    const char *best; /* NULL while nothing is near enough */
    int distance;
} Suggestion;

void suggest(Suggestion *suggestion, const char *candidate);

#endif
