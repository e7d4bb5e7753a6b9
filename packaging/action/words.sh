# shellcheck shell=bash

# Splits an input of the action at white space into the array `words`, and expands nothing.
# Quotes group. A backslash escapes only a space or a quote, so that a Windows path survives.
split_words() {
    local rest=$1 word="" is_in_word=false
    local space='^[[:space:]]+' double='^"([^"]*)"' single="^'([^']*)'"
    local escaped="^\\\\([ \"'])" plain="^([^\"'])"
    words=()
    while [[ -n $rest ]]; do
        if [[ $rest =~ $space ]]; then
            if $is_in_word; then words+=("$word"); fi
            word="" is_in_word=false
        elif [[ $rest =~ $double || $rest =~ $single || $rest =~ $escaped || $rest =~ $plain ]]; then
            word+=${BASH_REMATCH[1]} is_in_word=true
        else
            echo "::error title=Odin::A quote in the input \"paths\" or \"args\" is never closed."
            exit 2
        fi
        rest=${rest:${#BASH_REMATCH[0]}}
    done
    if $is_in_word; then words+=("$word"); fi
}
