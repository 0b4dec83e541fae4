# Lets docs/reference.md have links that work both as Markdown and in Doxygen's pages.
# A link to an example leads to its page. The manual has no pages here, so its files are named.
s|\[([^]]+)\]\(examples/([^)]+)\)|@ref \2 "\1"|g
s|\[([^]]+)\]\(([^)]+\.md)\)|\1 (docs/\2)|g
# Doxygen does not link the name of a C enum by itself.
s|`mda_status`|<tt>#mda_status</tt>|
