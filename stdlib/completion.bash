# Completion of dtac's commands, options and files, for bash.

_dtac_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$current")
}

# Folders, and the files whose names match the extended regular expression.
_dtac_files() {
    compopt -o filenames 2> /dev/null
    mapfile -t COMPREPLY < <(compgen -d -- "$current"; compgen -f -- "$current" | grep -iE -- "$1")
}

# Completes the value of option $1; fails if that takes none.
_dtac_value() {
    case $1 in
        -t) _dtac_words 'uppaal q dot c dta html' ;;
        --unfold) _dtac_words 'enumerate bits' ;;
        --view) _dtac_words 'timeline sequence' ;;
        --color) _dtac_words 'auto always never' ;;
        --method) _dtac_words 'exact nsga2' ;;
        --dump-ir) _dtac_words 'parse prune synthesize lint net plant unfold unchain scale durations
                                deadlines split clocks' ;;
        --load) _dtac_files '\.(json|xtr)$' ;;
        --layout) _dtac_files '\.xml$' ;;
        --report) _dtac_files '\.html$' ;;
        -I | --tests) _dtac_files '^$' ;;
        -o | -MF | -MT | -MQ | --certificate | --junit | --plot | --strategy | --trace-out) _dtac_files . ;;
        -D | -q | -j | --of | --only | --timeout | --max-memory | --max-states | --seed | \
            --epsilon | --alpha | --random | --population | --generations | --plan | \
            --crossover | --mutation | --improvement | --show | --hide) ;;
        *) return 1 ;;
    esac
}

_dtac_options() {
    local options='-D -I -O0 -w -Werror --unfold --timeout --help --version'
    local search='-j --max-memory --max-states'
    local checking="$search --only --trace --trace-out --json --junit --seed --epsilon --alpha --view
                    --show --hide --plot --report --strategy --stats --quiet"
    [[ $1 == lsp ]] || options+=' -q -MC -MD -MF -MP -MT -MQ --color'
    [[ $1 == lsp || $1 == sweep ]] || options+=' --dump-ir'
    case $1 in
        build) options+=' -o -t --of --lowered --layout --only --max-memory' ;;
        check) options+=" $checking --list --certificate" ;;
        certify) options+=' -j --max-memory --only --json --stats --quiet' ;;
        sweep) options+=" $checking --boundary -o" ;;
        coverage) options+=" $search --only --json --junit --report --tests --stats --quiet" ;;
        info) options+=' --json --max-memory' ;;
        graph) options+=" $search -o --of --whole --reduce --json --quiet" ;;
        simulate) options+=' --random --seed --load --only --trace --show --hide --view' ;;
        replay) options+=' --json --seed --quiet --max-memory' ;;
        optimize) options+=' -o --of --method --population --generations --plan --plot --seed --json
                             --crossover --mutation --improvement --max-memory --stats --quiet' ;;
        lsp) options+=" $search --seed --epsilon --alpha --stdio" ;;
        *) options='--help --version' ;;
    esac
    _dtac_words "$options"
}

_dtac_verifyta() {
    if [[ $previous == -t || $previous == --diagnostic ]]; then
        _dtac_words '0 1 2'
    elif [[ $current == -* ]]; then
        _dtac_words '--diagnostic --prefix --save-trace --post-symbolic --pre-symbolic --nosummary
                     --summary --query-index --seed --epsilon --alpha --beta --lower-delta
                     --upper-delta --discretization --timeout --max-memory --max-states --help'
    else
        _dtac_files '\.(dta|xml|xta|q)$'
    fi
}

_dtac() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local word command='' kind='' joined=''
    COMPREPLY=()
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        case $word in
            build | check | certify | sweep | coverage | info | graph | simulate | replay | optimize | lsp)
                command=${command:-$word} ;;
            configs | regions | zones | tag) kind=$word ;;
        esac
    done

    if [[ ${COMP_WORDS[1]} == verifyta ]] && ((COMP_CWORD > 1)); then
        _dtac_verifyta
        return
    fi

    # Bash makes three words of --option=value.
    if [[ $current == = ]]; then
        current='' joined=yes
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]} joined=yes
    fi

    if [[ $joined && $previous == --trace ]]; then
        _dtac_words 'shortest fastest'
    elif _dtac_value "$previous" || [[ $joined ]]; then
        return
    elif [[ $current == -* ]]; then
        _dtac_options "$command"
    elif [[ ! $command ]]; then
        _dtac_words 'build check certify sweep coverage info graph simulate replay optimize lsp verifyta'
    elif [[ $command == graph && ! $kind ]]; then
        _dtac_words 'configs regions zones tag'
    elif [[ $command == lsp ]]; then
        return
    elif [[ $command == certify ]]; then
        _dtac_files .
    elif [[ $command == replay ]]; then
        _dtac_files '\.(dta|xml|xta|json|xtr)$'
    else
        _dtac_files '\.(dta|xml|xta|q)$'
    fi
}

complete -F _dtac dtac
