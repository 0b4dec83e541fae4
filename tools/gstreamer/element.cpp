// GObject's side of an Element: its type, its pads, and the callbacks that lead to its methods.
#include "gstreamer/element.hpp"

#include <utility>

#define GST_CAT_DEFAULT debug_category

namespace mda::gst {

GstDebugCategory* debug_category = nullptr;

namespace {

struct Instance {
  GstElement parent;
  Element* self;
};

struct Class {
  GstElementClass parent;
  const ElementDescription* description;
};

GstElementClass* base_class() {
  return static_cast<GstElementClass*>(g_type_class_peek(GST_TYPE_ELEMENT));
}

GstFlowReturn on_chain(GstPad* /*pad*/, GstObject* parent, GstBuffer* buffer) {
  Element& self = Element::of(parent);
  return self.guarded([&] { self.chain(BufferRef(buffer)); });
}

gboolean on_sink_event(GstPad* /*pad*/, GstObject* parent, GstEvent* event) {
  Element& self = Element::of(parent);
  bool is_handled = true;
  // A pad that stopped the work will also stop the next buffer, which can say why.
  const GstFlowReturn flow = self.guarded([&] { is_handled = self.sink_event(EventRef(event)); });
  return is_handled && flow != GST_FLOW_ERROR;
}

gboolean on_source_event(GstPad* /*pad*/, GstObject* parent, GstEvent* event) {
  return Element::of(parent).source_event(EventRef(event));
}

gboolean on_source_query(GstPad* /*pad*/, GstObject* parent, GstQuery* query) {
  return Element::of(parent).source_query(query);
}

GstStateChangeReturn on_state_change(GstElement* element, GstStateChange change) {
  const GstStateChangeReturn result = base_class()->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
    Element::of(element).stop();
    Element::of(element).forget_findings();
  }
  return result;
}

void add_template(GstElementClass* type, const char* name, GstPadDirection direction,
                  const char* text) {
  const CapsRef caps(gst_caps_from_string(text));
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(
      type, gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps.get()));
}

void init_class(gpointer type, gpointer data) {
  const auto* description = static_cast<const ElementDescription*>(data);
  static_cast<Class*>(type)->description = description;

  auto* object = static_cast<GObjectClass*>(type);
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec* /*spec*/) {
    Element::of(self).set_property(id, value);
  };
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec* /*spec*/) {
    Element::of(self).get_property(id, value);
  };
  object->finalize = [](GObject* self) {
    delete &Element::of(self);
    G_OBJECT_CLASS(base_class())->finalize(self);
  };
  if (description->add_properties != nullptr) description->add_properties(object);

  auto* element = static_cast<GstElementClass*>(type);
  element->change_state = on_state_change;
  gst_element_class_set_static_metadata(element, description->long_name,
                                        description->classification, description->description,
                                        "The MDA toolkit authors");
  add_template(element, "sink", GST_PAD_SINK, description->sink_caps);
  add_template(element, "src", GST_PAD_SRC, description->source_caps);
}

void init_instance(GTypeInstance* instance, gpointer type) {
  auto* made = reinterpret_cast<Instance*>(instance);
  made->self = static_cast<Class*>(type)->description->make(&made->parent);
}

GstPad* new_pad(GstElement* element, const char* name) {
  return gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
}

/// The unit in which a query wants its answer.
GstFormat format_of(GstQuery* query) {
  GstFormat format = GST_FORMAT_TIME;
  if (query->type == GST_QUERY_POSITION) gst_query_parse_position(query, &format, nullptr);
  if (query->type == GST_QUERY_DURATION) gst_query_parse_duration(query, &format, nullptr);
  if (query->type == GST_QUERY_SEEKING)
    gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
  return format;
}

}  // namespace

Element::Element(GstElement* element)
    : element_(element), sink_(new_pad(element, "sink")), source_(new_pad(element, "src")) {
  gst_pad_set_chain_function(sink_, on_chain);
  gst_pad_set_event_function(sink_, on_sink_event);
  gst_pad_set_event_function(source_, on_source_event);
  gst_pad_set_query_function(source_, on_source_query);
  gst_element_add_pad(element, sink_);
  gst_element_add_pad(element, source_);
}

Element& Element::of(gpointer element) {
  return *static_cast<Instance*>(element)->self;
}

bool Element::source_event(EventRef event) {
  GstFormat format = GST_FORMAT_TIME;
  if (event->type == GST_EVENT_SEEK)
    gst_event_parse_seek(event.get(), nullptr, &format, nullptr, nullptr, nullptr, nullptr,
                         nullptr);
  return format == GST_FORMAT_TIME && gst_pad_event_default(source_, object(), event.release());
}

bool Element::source_query(GstQuery* query) {
  if (format_of(query) != GST_FORMAT_TIME || query->type == GST_QUERY_CONVERT) return false;
  if (!gst_pad_query_default(source_, object(), query)) return false;
  if (query->type == GST_QUERY_LATENCY) {
    gboolean is_live = FALSE;
    GstClockTime least = 0;
    GstClockTime most = 0;
    gst_query_parse_latency(query, &is_live, &least, &most);
    const GstClockTime own = latency_;
    gst_query_set_latency(query, is_live, least + own,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
  }
  return true;
}

void Element::report(const Diagnostic& diagnostic) noexcept {
  GST_INFO_OBJECT(element_, "%s", to_string(diagnostic).c_str());
  if (diagnostic.rule.severity != Severity::note && reported_.insert(diagnostic.rule.code).second)
    post_warning(to_string(diagnostic));
}

void Element::post_error(const std::string& text) {
  // Caps that were refused are offered again and again.
  if (std::exchange(last_error_, text) == text) return;
  GST_ELEMENT_ERROR(element_, STREAM, FAILED, ("%s", text.c_str()), (nullptr));
}

void Element::post_warning(const std::string& text) const {
  GST_ELEMENT_WARNING(element_, STREAM, FAILED, ("%s", text.c_str()), (nullptr));
}

void Element::set_latency(GstClockTime latency) {
  if (latency_.exchange(latency) != latency) post(gst_message_new_latency(object()));
}

void Element::push(BufferRef buffer) {
  const GstFlowReturn flow = gst_pad_push(source_, buffer.release());
  if (flow != GST_FLOW_OK) throw FlowStopped(flow);
}

void Element::push(const CapsRef& caps) const {
  const CapsRef current(gst_pad_get_current_caps(source_));
  if (current && gst_caps_is_equal(current.get(), caps.get())) return;
  if (push(gst_event_new_caps(caps.get()))) return;
  throw FlowStopped(GST_PAD_IS_FLUSHING(source_) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED);
}

bool Element::pass_on(EventRef event) const {
  return gst_pad_event_default(sink_, object(), event.release());
}

GType register_type(const ElementDescription& description) {
  const GTypeInfo info{.class_size = sizeof(Class),
                       .class_init = init_class,
                       .class_data = &description,
                       .instance_size = sizeof(Instance),
                       .instance_init = init_instance};
  return g_type_register_static(GST_TYPE_ELEMENT, description.type_name, &info, GTypeFlags{});
}

CapsRef framed_caps(std::uint32_t rate) {
  return CapsRef(gst_caps_new_simple("audio/x-mda", "framed", G_TYPE_BOOLEAN, TRUE, "rate",
                                     G_TYPE_INT, static_cast<int>(rate), nullptr));
}

}  // namespace mda::gst
