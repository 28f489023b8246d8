#!/usr/bin/env bash
# The main jobs of the Windows command, XWRT_EXE, under Wine, held to those of the Linux command, XWRT.
# `.ci/windows` runs it in an empty folder. Arguments name the jobs to run; the default is all.
set -Eeuo pipefail
shopt -s inherit_errexit
trap 'echo "failed at line $LINENO, called from ${BASH_LINENO[*]}" >&2' ERR
root=$(realpath "$(dirname "$0")/../..")

win() { wine "$XWRT_EXE" "$@"; }
linux() { "$XWRT" "$@"; }

# `same ARGUMENT...`: both commands succeed, and print the same bytes.
same() {
    linux "$@" >../linux.out
    win "$@" >../win.out
    [[ -s ../linux.out ]]
    cmp ../linux.out ../win.out
}

# `fails WORDS COMMAND...`
fails() {
    if "${@:2}" 2>../complaint; then return 1; fi
    grep -qF -- "$1" ../complaint || { cat ../complaint >&2 && return 1; }
}

# `in_cmd LINE` runs a line in cmd.exe, whose pipes and redirections are those of Windows and not of Unix.
in_cmd() {
    printf '@%s\r\n' "$1" >../line.bat
    WINEPATH=Z:$(dirname "$XWRT_EXE") wine cmd /c '..\line.bat'
}

has_temporary() { compgen -G '.xwrt-*' >/dev/null; }
is_read_only() { [[ $(stat -c %A "$1") != *w* ]]; }

job_golden_archives() {
    local name outcome flags
    cp "$root"/tests/archives/* .
    while read -r name outcome; do
        flags=(-dc -D good-1.model --patch-from good-1.base)
        [[ $name != *.lzcs ]] || flags=(-dc --lzcs)
        if [[ $name == good-* ]]; then
            win "${flags[@]}" "$name" </dev/null >unpacked
            linux "${flags[@]}" "$name" | cmp - unpacked
            [[ $outcome == "$(wc -c <unpacked) bytes"* ]]
        else
            fails "$outcome" win "${flags[@]}" "$name" </dev/null >unpacked
        fi
    done <expected.txt
}

job_levels() {
    for flag in -l{0..14} --xbw --index --lzcs; do same -c "$flag" data.xml; done
    head -c 3000 data.xml >small.xml
    same -c small.xml
    same -c -T3 --block-size 16K data.xml
    cp ../win.out blocks.xwrt
    win -dc -T3 blocks.xwrt | cmp - data.xml
}

job_files() {
    touch -d '2020-02-02 02:02' data.xml
    cp -p data.xml old.xml
    win --rm data.xml
    [[ ! -e data.xml ]]
    linux -c old.xml | cmp - data.xml.xwrt
    win -t data.xml.xwrt
    same --list --json data.xml.xwrt
    same --range 20000:500 data.xml.xwrt
    same --recover -c data.xml.xwrt
    mv data.xml.xwrt DATA.XML.XWRT
    win -d DATA.XML.XWRT
    cmp DATA.XML old.xml
    [[ $(stat -c %Y DATA.XML) == "$(stat -c %Y old.xml)" ]]
    gzip <old.xml >dump.xml.gz
    same --recompress -c dump.xml.gz
    win old.xml -o NUL
    [[ ! -e NUL ]]
    fails 'missing.xml: ' win missing.xml
}

job_pipes() {
    # Text mode would spoil the line ends, and stop at Ctrl-Z.
    { printf 'a\r\nb\nc\r\032\0\377' && cat data.xml data.xml; } >bytes
    linux <bytes >wanted.xwrt
    win <bytes | cmp - wanted.xwrt
    win < <(cat bytes) | win --verify | win -d | win -d | cmp - bytes
    in_cmd 'xwrt < bytes | xwrt -d > copy'
    cmp bytes copy
    linux data.xml
    win --query 'count(//day)' < <(cat data.xml.xwrt) | cmp - <(linux --query 'count(//day)' data.xml)
    in_cmd 'xwrt -c data.xml | xwrt --table //day > days.csv'
    linux --table //day data.xml | cmp - days.csv
    win --table //day < <(cat data.xml.xwrt) | cmp - <(linux --table //day data.xml)
    [[ -z $({ win -dc wanted.xwrt wanted.xwrt || true; } 2>&1 > >(head -c 1 >/dev/null)) ]]
}

job_replacing() {
    echo old >data.xml.xwrt
    fails 'already exists' win data.xml
    [[ $(<data.xml.xwrt) == old ]]
    win -f data.xml
    linux -c data.xml | cmp - data.xml.xwrt
    ln data.xml link.xml
    for name in data.xml DATA.XML '.\data.xml' link.xml; do fails 'same file' win -f data.xml -o "$name"; done
    fails 'same file' in_cmd 'xwrt -c data.xml >> data.xml'
    head -c 500 data.xml.xwrt >cut.xwrt
    fails 'cut short' win -df cut.xwrt -o data.xml
    cmp data.xml "$root/wratislavia/sample.xml"
}

job_read_only_files() {
    echo old >data.xml.xwrt
    chmod a-w data.xml data.xml.xwrt
    win -f --rm data.xml
    [[ ! -e data.xml ]]
    is_read_only data.xml.xwrt
    win --query '//station[1]/name' --set Millside data.xml.xwrt
    [[ $(linux --query 'string(//name)' data.xml.xwrt) == Millside ]]
    is_read_only data.xml.xwrt
}

job_edits() {
    local name edit=(--query '//station[1]/name' --set 'Zażółć 水' --verify) edits=()
    linux --block-size 16K data.xml
    for name in data.xml data.xml.xwrt; do
        linux "${edit[@]}" -c "$name" >wanted
        win "${edit[@]}" "$name"
        cmp "$name" wanted
    done
    # Several at once take turns.
    for name in a b c d; do
        win --query '/*' --append-child "<new>$name</new>" data.xml.xwrt &
        edits+=($!)
    done
    for name in "${edits[@]}"; do wait "$name"; done
    [[ $(linux --query 'count(//new)' data.xml.xwrt) == 4 ]]
    linux --lzcs -c data.xml >all.lzcs
    win --lzcs --append-to all.lzcs data.xml
    linux -dc --lzcs all.lzcs | cmp - <(cat data.xml data.xml)
}

job_names() {
    local name long
    long=$(printf '%0100d/' 1 2 3)
    mkdir -p 'папка 1' "$long"
    for name in 'zażółć gęślą.xml' '日本語.xml' '😀.xml' 'папка 1/ü.xml' "${long}long.xml"; do
        cp data.xml "$name"
        win -l1 --rm "${name//\//\\}"
        win -d "$name.xwrt"
        win -df "$name.xwrt"
        cmp "$name" data.xml
    done
    same --query 'count(//day)' 日本語.xml.xwrt 😀.xml
    fails 'brak-ż.xml: ' win brak-ż.xml
}

job_wildcards_and_folders() {
    mkdir -p '[set]/deep'
    for name in a.xml B.XML c.txt deep/a2.xml; do echo '<a/>' >"[set]/$name"; done
    win '[set]\*.xml'
    [[ $(echo ./*/*.xwrt) == './[set]/B.XML.xwrt ./[set]/a.xml.xwrt' ]]
    fails '*.none: ' win '*.none'
    [[ $(win --query 'count(//*)' -r --include 'a?.xml' '[set]') == '[set]\deep\a2.xml:1' ]]
    [[ $(win --query 'count(//*)' -r --include 'deep/*' '[set]') == '[set]\deep\a2.xml:1' ]]
}

job_queries_and_tables() {
    linux --block-size 16K data.xml
    linux --index data.xml -o index.xwrt
    for name in data.xml data.xml.xwrt index.xwrt; do
        same --query 'sum(//station[@elevation > 400]//rainfall)' "$name"
        same --query '//station/name' --json "$name"
    done
    same --grep anemometer data.xml.xwrt
    same --paths data.xml.xwrt
    for format in csv jsonl arrow parquet; do same --table //day --format "$format" data.xml.xwrt; done
    win --table //day data.xml.xwrt -o days.csv
    linux --table //day data.xml | cmp - days.csv
}

job_collections() {
    echo '<day/>' >日.xml
    tar -cf site.tar data.xml 日.xml
    gzip -k site.tar
    python3 -m zipfile -c site.zip data.xml 日.xml
    same -c site.tar
    cp ../win.out site.tar.xwrt
    same --recompress -c site.zip
    for name in site.tar site.tar.gz site.tar.xwrt site.zip; do
        same --members "$name"
        same --query 'count(//day)' "$name"
        same -dc --member 日.xml "$name"
    done
}

job_patches_and_models() {
    sed s/WS101/WS999/ data.xml >next.xml
    linux data.xml
    same -c --patch-from "$PWD/data.xml.xwrt" next.xml
    win --patch-from '.\data.xml' next.xml
    linux -c --patch-from data.xml next.xml | cmp - next.xml.xwrt
    win -dc --patch-from data.xml.xwrt next.xml.xwrt | cmp - next.xml
    fails 'is a base' win -df --patch-from data.xml next.xml.xwrt -o DATA.XML
    mkdir samples && head -c 20000 data.xml | split -b 1000 - samples/
    same -q --train samples -c
    cp ../win.out model
    same -c -D model samples/aa
}

job_console() {
    printf '<?xml version="1.0" encoding="ISO-8859-1"?><a>\351</a>' | linux >latin.xwrt
    echo '<a>żółć</a>' >polish.xml
    # `script` gives it a terminal, of which Wine makes a console.
    on_console() { script -qec "wine '$XWRT_EXE' $*" /dev/null </dev/null; }
    [[ $(on_console --query 'string\(/a\)' polish.xml) == *żółć* ]]
    [[ $(on_console -dc latin.xwrt) == *'<a>'*'</a>'* ]]
    [[ $(on_console -c data.xml || true) == *terminal* ]]
}

job_ctrl_c() {
    mkfifo ../input
    exec 3<>../input
    # With job control, the shell does not have its background jobs ignore SIGINT, which Wine turns into Ctrl-C.
    set -m
    wine "$XWRT_EXE" -o never.xwrt <../input 3>&- &
    set +m
    until has_temporary; do kill -0 $!; sleep 0.1; done
    kill -INT $!
    wait $! || true
    [[ ! -e never.xwrt ]]
}

(($#)) || mapfile -t jobs < <(compgen -A function job_)
for job in "${jobs[@]}" "${@/#/job_}"; do
    echo "== ${job#job_}"
    mkdir "$job"
    (
        cd "$job"
        cp "$root/wratislavia/sample.xml" data.xml
        "$job"
        if has_temporary; then echo "a temporary file is left" >&2 && exit 1; fi
    )
done
echo "Windows: passed"
