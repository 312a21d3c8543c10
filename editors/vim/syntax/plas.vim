" Made by `plas syntax vim` from the statement tables; do not edit.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax match plasFunction '\v<(sqrt|abs|exp|ln|log10|sin|cos|tan|asin|acos|atan|atan2|sinh|cosh|tanh|asinh|acosh|atanh|round|floor|ceil|mod|min|max|sum|len|last|append|range|text|contains|read|error|root|minimize|integrate)\ze\('
syntax match plasKey '\v<\K\k*\ze\s*\=\=@!'
syntax match plasKeyword '\v<(let|print|if|else|for|fn|template|return|import|expect|within|units|unit|help|and|or|not)>'
syntax keyword plasConstant true false none
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(portal|gable|continuous|multistorey)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(material)>(\s*\=)@!' skipwhite nextgroup=plasKind_material
syntax match plasKind_material '\v\c(elastic|rigid_plastic|plastic|bilinear|multilinear|power|arctan|tanh|ylinen|ramberg_osgood|overstress|S235|S275|S355|S460|A36|A992|mild_steel|D45|D50|steel_18G2A)>(\s*\=)@!' contained
highlight default link plasKind_material Type
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(section)>(\s*\=)@!' skipwhite nextgroup=plasKind_section
syntax match plasKind_section '\v\c(I2pt|rect|circle|tube|box|I|T|channel|polygon|points|built|generic|IPE[0-9][0-9xX]*|HEA[0-9][0-9xX]*|HEB[0-9][0-9xX]*|HEM[0-9][0-9xX]*|W[0-9][0-9xX]*|UB[0-9][0-9xX]*|UC[0-9][0-9xX]*)>(\s*\=)@!' contained
highlight default link plasKind_section Type
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(bar)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(beam)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(segment)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(hinge)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(node)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(member)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(support)>(\s*\=)@!' skipwhite nextgroup=plasKind_support
syntax match plasKind_support '\v\c(fixed|pinned|roller|guided|spring)>(\s*\=)@!' contained
highlight default link plasKind_support Type
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(load)>(\s*\=)@!' skipwhite nextgroup=plasKind_load
syntax match plasKind_load '\v\c(step|ramp|history|point|uniform|weight)>(\s*\=)@!' contained
highlight default link plasKind_load Type
syntax match plasStatement '\v<(solve)>(\s*\=)@!' skipwhite nextgroup=plasKind_solve
syntax match plasKind_solve '\v\c(creep|dynamic|deflection|column|pushover|elastic|buckling|hinges|design|limit|mechanisms|shakedown|section|uniaxial)>(\s*\=)@!' contained
highlight default link plasKind_solve Type
syntax match plasStatement '\v<(sweep)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(row)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(write)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(clear)>(\s*\=)@!' skipwhite nextgroup=plasKind_clear
syntax match plasKind_clear '\v\c(generated|loads|supports)>(\s*\=)@!' contained
highlight default link plasKind_clear Type
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(show)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(save)>(\s*\=)@!'
syntax match plasStatement '\v((^|[;{])\s*)@80<=<(plot)>(\s*\=)@!' skipwhite nextgroup=plasKind_plot
syntax match plasKind_plot '\v\c(section|structure|moment|shear|axial|deformed|mechanism)>(\s*\=)@!' contained
highlight default link plasKind_plot Type
syntax match plasNumber '\v<[0-9]+([.][0-9]+)?([eE][-+]?[0-9]+)?' skipwhite nextgroup=plasUnit
syntax match plasOperator '->' skipwhite nextgroup=plasUnit
syntax match plasUnit '\v[%°]|(min|m|kg|s|rad|km|cm|mm|um|µm|μm|in|ft|g|tonne|lbm|ms|us|µs|μs|h|day|year|Hz|N|daN|kN|MN|kgf|tf|lbf|kip|kips|Pa|kPa|MPa|GPa|psi|ksi|J|mJ|kJ|Nm|Nmm|kNm|MNm|deg|mrad)>(\^-?[0-9]+)?([*/](min|m|kg|s|rad|km|cm|mm|um|µm|μm|in|ft|g|tonne|lbm|ms|us|µs|μs|h|day|year|Hz|N|daN|kN|MN|kgf|tf|lbf|kip|kips|Pa|kPa|MPa|GPa|psi|ksi|J|mJ|kJ|Nm|Nmm|kNm|MNm|deg|mrad)>(\^-?[0-9]+)?)*(\s*\=\=@!)@!' contained
syntax region plasString start='"' skip='\\.' end='"' oneline
syntax match plasComment '#.*' contains=@Spell

highlight default link plasFunction Function
highlight default link plasKey Identifier
highlight default link plasKeyword Keyword
highlight default link plasConstant Constant
highlight default link plasStatement Statement
highlight default link plasNumber Number
highlight default link plasOperator Operator
highlight default link plasUnit Special
highlight default link plasString String
highlight default link plasComment Comment

let b:current_syntax = 'plas'
