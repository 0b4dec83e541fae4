#include "formats/metadata/vocabulary.hpp"

#include "model/channels.hpp"

namespace mda {

Vocabulary channel_words() {
  static const std::vector<Word> words = [] {
    std::vector<Word> all;
    for (const Channel& channel : all_channels()) {
      if (!channel.short_name.empty()) all.push_back({channel.short_name, channel.uri});
      all.push_back({channel.name, channel.uri});
    }
    return all;
  }();
  return words;
}

Vocabulary layout_words() {
  static const std::vector<Word> words = [] {
    std::vector<Word> all;
    for (const StandardLayout& layout : standard_layouts())
      all.push_back({layout.name, layout.soundfields[0]});
    return all;
  }();
  return words;
}

std::string_view word_for(std::string_view uri, Vocabulary vocabulary) {
  for (const Word& word : vocabulary) {
    if (word.uri == uri) return word.word;
  }
  return uri;
}

Entity entity_of_type(std::size_t index) {
  const decltype(Entity::body) bodies[] = {Object{}, Lfe{},       Group{},
                                           Switch{}, HoaObject{}, HoaChannel{}};
  return {0, bodies[index]};
}

}  // namespace mda
