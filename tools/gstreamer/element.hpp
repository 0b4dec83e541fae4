// An element with one sink pad and one source pad, written as a C++ class.
//
// GstBaseParse, GstAudioDecoder and GstAudioEncoder are not used. They keep time by counting bytes
// or buffers, whereas each MDA frame states its own time, and the library already follows that
// through damage.
#pragma once

#include <atomic>
#include <exception>
#include <set>
#include <string>

#include "gstreamer/handles.hpp"
#include "mda/diagnostics.hpp"

namespace mda::gst {

extern GstDebugCategory* debug_category;

/// Thrown when a pad will not go on, as during a flush or after an error that has been posted.
struct FlowStopped : std::exception {
  explicit FlowStopped(GstFlowReturn reason) : flow(reason) {}
  GstFlowReturn flow;
};

class Element : public DiagnosticSink {
 public:
  explicit Element(GstElement* element);

  // Any other exception from these two becomes an error on the bus.
  virtual void chain(BufferRef buffer) = 0;
  virtual bool sink_event(EventRef event) = 0;

  virtual bool source_event(EventRef event);
  /// Adds this element's latency, and keeps questions about bytes from going upstream.
  virtual bool source_query(GstQuery* query);
  /// Forgets the stream. No data is flowing.
  virtual void stop() = 0;
  // On any thread.
  virtual void set_property(guint /*id*/, const GValue* /*value*/) {}
  virtual void get_property(guint /*id*/, GValue* /*value*/) {}

  /// The first finding of each kind is a warning on the bus. All go to the debug log.
  void report(const Diagnostic& diagnostic) noexcept override;
  void forget_findings() {
    reported_.clear();
    last_error_.clear();
  }

  /// Runs streaming work, and turns what it throws into a flow return.
  template <class Work>
  GstFlowReturn guarded(const Work& work) noexcept {
    try {
      work();
      return GST_FLOW_OK;
    } catch (const FlowStopped& stopped) {
      return stopped.flow;
    } catch (const std::exception& error) {
      post_error(error.what());
      return GST_FLOW_ERROR;
    }
  }

  [[nodiscard]] static Element& of(gpointer element);

 protected:
  void post_error(const std::string& text);
  void post_warning(const std::string& text) const;
  void post(GstMessage* message) const { gst_element_post_message(element_, message); }
  /// Tells the application if it has changed.
  void set_latency(GstClockTime latency);

  /// Throws FlowStopped unless downstream takes it.
  void push(BufferRef buffer);
  bool push(GstEvent* event) const { return gst_pad_push_event(source_, event); }
  /// Throws if downstream refuses them.
  void push(const CapsRef& caps) const;
  bool pass_on(EventRef event) const;

  [[nodiscard]] GstObject* object() const { return GST_OBJECT_CAST(element_); }

  GstElement* const element_;
  GstPad* const sink_;
  GstPad* const source_;

 private:
  std::atomic<GstClockTime> latency_ = 0;
  std::set<std::string_view> reported_;
  std::string last_error_;
};

struct ElementDescription {
  const char* type_name;
  const char* long_name;
  const char* classification;
  const char* description;
  const char* sink_caps;
  const char* source_caps;
  Element* (*make)(GstElement* element);
  void (*add_properties)(GObjectClass* type) = nullptr;
};

/// The description must last for ever.
[[nodiscard]] GType register_type(const ElementDescription& description);

/// The caps of whole frames at this rate.
[[nodiscard]] CapsRef framed_caps(std::uint32_t rate);

}  // namespace mda::gst
