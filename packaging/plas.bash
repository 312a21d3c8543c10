# shellcheck shell=bash
_plas() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words='' files=false
    case $previous in
    --format) words='table json csv markdown' ;;
    --color) words='auto always never' ;;
    syntax) words='vim textmate' ;;
    help) words='syntax units functions materials sections material section bar beam node member
        support load solve sweep plot write' ;;
    -e | -D | --jobs | --shard) ;;
    *)
        if [[ $current == -* ]]; then
            words='-e -D -o --format --jobs --shard --color --help --version'
        else
            files=true
            [ "$COMP_CWORD" -gt 1 ] || words='test check report help reference syntax'
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(
        compgen -W "$words" -- "$current"
        if $files; then
            compgen -d -- "$current"
            compgen -f -- "$current" | grep -E '\.(plas|md|html)$'
        fi
    )
}
complete -o filenames -F _plas plas
