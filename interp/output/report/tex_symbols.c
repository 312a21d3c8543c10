#include "interp/output/report/tex_symbols.h"

#include <string.h>

/* Entries are "name:text" or, where the name is the text, just "name"; each ends with a space. */
static const char *const symbols[] = {
    [TEX_LETTER] =
        "alpha:α beta:β gamma:γ delta:δ epsilon:ϵ varepsilon:ε zeta:ζ eta:η theta:θ "
        "vartheta:ϑ iota:ι kappa:κ varkappa:ϰ lambda:λ mu:μ nu:ν xi:ξ pi:π varpi:ϖ rho:ρ "
        "varrho:ϱ sigma:σ varsigma:ς tau:τ upsilon:υ phi:ϕ varphi:φ chi:χ psi:ψ omega:ω "
        "ell:ℓ partial:∂ hbar:ℏ ",
    [TEX_UPRIGHT] =
        "Gamma:Γ Delta:Δ Theta:Θ Lambda:Λ Xi:Ξ Pi:Π Sigma:Σ Upsilon:Υ Phi:Φ Psi:Ψ "
        "Omega:Ω infty:∞ nabla:∇ emptyset:∅ varnothing:∅ ldots:… dots:… cdots:⋯ vdots:⋮ "
        "ddots:⋱ prime:′ degree:° angle:∠ triangle:△ top:⊤ forall:∀ exists:∃ Re:ℜ Im:ℑ "
        "dagger:† vert:| |:‖ Vert:‖ backslash:\\ % $ # & _ ",
    [TEX_OPERATOR] =
        "cdot:⋅ times:× div:÷ pm:± mp:∓ ast:∗ star:⋆ circ:∘ bullet:∙ le:≤ leq:≤ "
        "leqslant:⩽ ge:≥ geq:≥ geqslant:⩾ lt:< gt:> ne:≠ neq:≠ ll:≪ gg:≫ approx:≈ sim:∼ "
        "simeq:≃ cong:≅ equiv:≡ propto:∝ lesssim:≲ gtrsim:≳ doteq:≐ coloneqq:≔ to:→ "
        "rightarrow:→ leftarrow:← gets:← leftrightarrow:↔ Rightarrow:⇒ Leftarrow:⇐ "
        "Leftrightarrow:⇔ longrightarrow:⟶ Longrightarrow:⟹ implies:⟹ iff:⟺ mapsto:↦ "
        "uparrow:↑ downarrow:↓ in:∈ notin:∉ subset:⊂ subseteq:⊆ supset:⊃ cup:∪ cap:∩ "
        "setminus:∖ wedge:∧ land:∧ vee:∨ lor:∨ neg:¬ perp:⊥ parallel:∥ mid:∣ oplus:⊕ "
        "otimes:⊗ colon:: therefore:∴ ",
    [TEX_OPENER] = "{ lbrace:{ lbrack:[ langle:⟨ lfloor:⌊ lceil:⌈ lvert:| lVert:‖ ",
    [TEX_CLOSER] = "} rbrace:} rbrack:] rangle:⟩ rfloor:⌋ rceil:⌉ rvert:| rVert:‖ ",
    [TEX_FUNCTION] =
        "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp ln log lg "
        "det dim arg deg gcd bmod:mod ",
    [TEX_LIMIT] = "lim min max sup inf ",
    [TEX_LARGE] = "sum:∑ prod:∏ bigcup:⋃ bigcap:⋂ ",
    [TEX_INTEGRAL] = "int:∫ iint:∬ iiint:∭ oint:∮ ",
    [TEX_ACCENT] = "dot:˙ ddot:¨ hat:ˆ bar:¯ tilde:˜ vec:→ check:ˇ breve:˘ acute:´ grave:` ",
    [TEX_WIDE_ACCENT] = "widehat:^ widetilde:~ overrightarrow:→ ",
    [TEX_SPACE] = ",:0.167 ::0.222 >:0.222 ;:0.278 !:0 enspace:0.5 quad:1 qquad:2 ",
    [TEX_SIZE] = "big:1.2 bigl:1.2 bigr:1.2 bigm:1.2 Big:1.8 Bigl:1.8 Bigr:1.8 Bigm:1.8 bigg:2.4 "
                 "biggl:2.4 biggr:2.4 Bigg:3 Biggl:3 Biggr:3 ",
    [TEX_IGNORED] = "limits nolimits nonumber notag hline textstyle "};

TexSymbol tex_symbol(const char *name) {
    for (TexClass kind = 0; kind < TEX_UNKNOWN; kind++)
        for (const char *entry = symbols[kind]; *entry; entry = strchr(entry, ' ') + 1) {
            size_t length = prefix_length(entry, name);
            if (length && (entry[length] == ':' || entry[length] == ' ')) {
                const char *text = entry[length] == ':' ? entry + length + 1 : entry;
                return (TexSymbol){kind, text, (int)strcspn(text, " ")};
            }
        }
    return (TexSymbol){TEX_UNKNOWN};
}
