# Turns one command's --help into a section of the man page. Later commands repeat the main job's
# parameters and the exit status, so those are given once.
function text(line) {
    gsub(/\\/, "\\e", line)
    gsub(/-/, "\\-", line)
    return "\\&" line
}

NR == 1 { print ".SH " (command == "" ? "THE MAIN JOB" : "DEXPEAK " toupper(command)) }
/^Exit status/ { next }
/^$/ { part = ""; print ".PP"; next }
/^(Usage:|       dexpeak)/ { sub(/^(Usage:)? */, ""); print ".B " text($0) "\n.br"; next }
/^[A-Z-].*:$/ && part == "" {
    part = command != "" && command != "psp" && /^Parameters, as/ ? "skipped" : $1
    if (part != "skipped")
        print ".SS " text(substr($0, 1, length($0) - 1))
    next
}
part == "skipped" { next }
part == "Examples:" || part == "Names:" { sub(/^ */, ""); print text($0) "\n.br"; next }
part != "" {
    split(substr($0, 3), halves, /   */)
    print ".TP\n.B " text(halves[1]) "\n" text(halves[2])
    next
}
{ part = ""; print text($0) }
