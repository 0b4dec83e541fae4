# Turns a tool's --help into its manual page, so that the two cannot differ.
# Variables: tool, version and docs.

function roff(text) {
  gsub(/\\/, "\\e", text)
  gsub(/-/, "\\-", text)
  sub(/^ +/, "", text)
  return "\\&" text
}

{ previous = current; current = $0 }

/^Examples:$/ { part = "examples"; next }
/^Usage: / { part = "purpose"; usage = substr($0, 8 + length(tool)); next }
# A heading follows a blank line. The page has its own for the first, plain "Options".
previous == "" && /^[A-Z].*:$/ {
  part = "options"
  if ($0 != "Options:") text[part] = text[part] ".SS " roff(substr($0, 1, length($0) - 1)) "\n"
  next
}
/^$/ { if (part == "options") part = "closing"; next }

part == "purpose" { purpose = purpose (purpose == "" ? "" : " ") $0; next }
part == "examples" && /^  [^ ]/ { text[part] = text[part] ".TP\n.B " roff($0) "\n"; next }
part == "options" && /^  -/ {
  line = substr($0, 3)
  gap = index(line, "  ")
  text[part] = text[part] ".TP\n.B " roff(gap ? substr(line, 1, gap - 1) : line) "\n"
  if (gap) text[part] = text[part] roff(substr(line, gap)) "\n"
  next
}
{ text[part] = text[part] roff($0) "\n" }

END {
  print ".TH " toupper(tool) " 1 \"\" \"MDA toolkit " version "\" \"User Commands\""
  print ".nh\n.ad l\n.SH NAME\n" tool " \\- " tolower(substr(purpose, 1, 1)) substr(purpose, 2)
  print ".SH SYNOPSIS\n.B " tool "\n" roff(usage)
  printf ".SH DESCRIPTION\n%s\n.PP\n%s", roff(purpose), text["closing"]
  printf ".SH EXAMPLES\n%s.SH OPTIONS\n%s", text["examples"], text["options"]
  print ".SH SEE ALSO\n.BR mdaenc (1),\n.BR mdadec (1),\n.BR mdadump (1),\n.BR sslc (1),"
  print "and the manual in\n.I " roff(docs) "\nunder the installation's prefix, such as /usr."
}
