// random_grammars FIRST_SEED COUNT GRAMMAR LIST: writes a few structs for each seed into GRAMMAR,
// and into LIST a line that names the outermost. Every one has a writer, and every loop ends.
#include <fstream>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace {

constexpr const char* common = R"(
template<class T> struct Maybe { uint(1) has; if (has) T value; }
template<class T> struct Counted { uint(2) count; T items[count]; }
template<int N> struct Bits { uint(N) value; }
struct Choice { peek uint(2) next; if (next == 1) uint(5) v; else if (next) uint(9) v; else int(2) w; }
@size(length) struct RunHead { uint(2) length; }
struct Run : RunHead { while (!eof) { uint(2) width; uint(width + 3) value; } }
const int kTable[2][3] = {{1, 0, 3}, {-2, 5, 4}};
)";

/// Fills in patterns, in which the letter after a `$` stands for:
///   A, B  two new names       S  nothing, but from here on A is a number in sight
///   V     a number in sight   D  a digit   E  an expression   W  a width   C  a count
///   T     a type              K  a block
class GrammarMaker {
 public:
  explicit GrammarMaker(unsigned seed) : random_(seed), prefix_("G" + std::to_string(seed)) {}

  std::string grammar() {
    std::string text = structure(prefix_ + "a");
    text += structure(prefix_ + "b");
    return text + structure(prefix_);
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }

  template <class Item>
  Item pick(const std::vector<Item>& items) {
    return items[below(items.size())];
  }

  std::string one_of(const std::vector<std::string_view>& patterns) {
    const std::string_view pattern = pick(patterns);
    const std::string a = "n" + std::to_string(++names_);
    const std::string b = "n" + std::to_string(++names_);
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      text += pattern[i] == '$' ? part(pattern[++i], a, b) : std::string(1, pattern[i]);
    }
    return text;
  }

  std::string part(char letter, const std::string& a, const std::string& b) {
    switch (letter) {
      case 'A':
        return a;
      case 'B':
        return b;
      case 'S':
        numbers_.push_back(a);
        return "";
      case 'D':
        return std::to_string(1 + below(7));
      case 'T':
        return type();
      case 'E':
        return expression();
      case 'W':
        return one_of({"$D", "$D", "8", "($E & 7)", "($E & 15) + 1"});
      case 'C':
        return one_of({"2", "($E & 3)", "($E & 1) + 1"});
      case 'V':
        return pick(numbers_);
      default:
        return block();
    }
  }

  std::string expression() {
    if (depth_ > 5 || below(3) == 0) return one_of({"$V", "$V", "$D"});
    ++depth_;
    std::string text = one_of({"($E + $E)",
                               "($E - $E)",
                               "($E * $E)",
                               "($E / $V)",
                               "($E % $V)",
                               "($E << $D)",
                               "($E >> $E)",
                               "($E | $E)",
                               "xor($E, $E)",
                               "($V ^ 2)",
                               "(~$E)",
                               "(-$E)",
                               "(!$E)",
                               "($E < $E)",
                               "($E == $E)",
                               "($E && $E || $E)",
                               "($E ? $E : $E)",
                               "kTable[$V & 1][$V % 3]",
                               "$V",
                               "$V"});
    --depth_;
    return text;
  }

  std::string type() {
    if (!structs_.empty() && below(5) == 0) return pick(structs_);
    return one_of({"uint($W)", "int($W)", "uint(8)", "uint(64)", "int(7$D)", "uint(($E & 3) * 30)",
                   "Maybe<uint($W)>", "Counted<int($D)>", "Maybe<Counted<uint(8)>>",
                   "Bits<($E & 7)>", "Maybe<uint($D)[$C]>"});
  }

  std::string statement() {
    if (depth_ > 2 || below(3) != 0) {
      return one_of({"uint($D) $A;$S",
                     "int($W) $A;$S",
                     "$T $A;",
                     "aligned $T $A;",
                     "$T $A[$C];",
                     "uint(2) $A; $T $B[$A + 1];$S",
                     "uint(1) $A; if ($A) $T $B;",
                     "uint(3) $A[2][2]; $A[1][$V & 1] += $E; uint($A[1][0] & 7) $B;",
                     "var int $A = $E;$S",
                     "var uint($D) $A = $E;$S",
                     "var int $A[$C]; $A[$V & 1] = $E; uint($A[0] & 7) $B;",
                     "$V = $V + $E;",
                     "$V += $E;",
                     "$V <<= 1;",
                     "$V--;",
                     "uint($V++ & 7) $A;",
                     "if ($E) uint($D) $A;$S",
                     "if ($E) uint(3) $A; else uint($W) $A;$S",
                     "if ($E) uint(3) $A; else $A = 5;$S",
                     "Choice $A;",
                     "Run $A;"});
    }
    return one_of(
        {"if ($E) $K", "if ($E) then $K else $K", "for (var int $A = $C; $A > 0; $A--) $K",
         "for (var int $A = 0; $A < 3; $A++) { if ($E) continue; $T $B[$A]; $K }",
         "for (var int $A = 0; $A < 2; $A++) { uint(3) $B[$A]; uint($B[$A]) w$B; }",
         "for (var int $A = 0; $A < 2; $A++) for (var int $B = 0; $B < $C; $B++) $T m$A[$A][$B];",
         "var int $A = 0; while ($A < 3) { $T $B[$A++]; if ($E) break; }",
         "var int $A = 0; do $K while (++$A < $C);"});
  }

  std::string block() {
    const std::size_t in_sight = numbers_.size();
    ++depth_;
    std::string text = "{ ";
    for (std::size_t count = 1 + below(depth_ == 1 ? 7 : 2); count > 0; --count)
      text += statement() + " ";
    --depth_;
    numbers_.resize(in_sight);
    return text + "}";
  }

  std::string structure(const std::string& name) {
    numbers_ = {"first"};
    std::string text = one_of({"", "", "aligned ", "@size(40) ", "@size(length) ",
                               "@size(2 * length + 9) ", "@size(length + (first & 3)) "});
    text += "struct " + name + "Head { uint(3) first; uint(6) length; ";
    text += one_of({"}\n", "uint($D) last; }\n"});
    text += "struct " + name + " : " + name + "Head " + block() + "\n";
    structs_.push_back(name);
    return text;
  }

  std::mt19937 random_;
  std::string prefix_;
  std::vector<std::string> structs_;
  std::vector<std::string> numbers_;
  int names_ = 0;
  int depth_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const auto first = static_cast<unsigned>(std::stoul(argv[1]));
  const auto count = static_cast<unsigned>(std::stoul(argv[2]));
  std::ofstream grammar(argv[3]);
  std::ofstream list(argv[4]);
  grammar << common;
  for (unsigned seed = first; seed < first + count; ++seed) {
    grammar << GrammarMaker(seed).grammar();
    list << "GRAMMAR(G" << seed << ")\n";
  }
  return grammar.flush() && list.flush() ? 0 : 1;
}
