/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "negotiator.h"

#include <gst/rawsensor/gstrawerror.h>

/* Further than any real chain of filters, and an end for a loop. */
#define MAX_ELEMENTS_SEARCHED 64

void
gst_ams_negotiator_init (GstAmsNegotiator *self, GstPad *pad,
    GstAmsLifecycle *device, GstAmsRequests *requests,
    void (*stop_stream) (gpointer data), gpointer data)
{
  *self = (GstAmsNegotiator){ .pad = pad,
    .device = device,
    .requests = requests,
    .stop_stream = stop_stream,
    .data = data };
}

void
gst_ams_negotiator_ask_again (GstAmsNegotiator *self)
{
  g_atomic_int_inc (&self->n_asked);
}

gboolean
gst_ams_negotiator_is_outdated (GstAmsNegotiator *self)
{
  return self->settings_changed ||
      self->n_answered != g_atomic_int_get (&self->n_asked);
}

gboolean
gst_ams_negotiator_take_settings (GstAmsNegotiator *self)
{
  GstAmsSettings *settings = self->device->host->settings;
  g_autoptr (GSList) changed = gst_ams_requests_copy_to (self->requests,
      settings, GST_PARAM_MUTABLE_PLAYING, GST_AMS_PARAM_FLAGS_BETWEEN_FRAMES);

  self->settings_changed |= changed != NULL;
  /* Once the driver has the others, it must hear of each change. */
  if (self->device->state != GST_AMS_LIFECYCLE_CONFIGURED) {
    g_slist_free (gst_ams_requests_copy_to (self->requests, settings,
        GST_AMS_PARAM_FLAG_LIVE, 0));
    g_slist_free (gst_ams_requests_copy_to (self->requests, settings,
        GST_AMS_PARAM_FLAG_OWN, 0));
  }
  return !self->settings_changed;
}

GstCaps *
gst_ams_negotiator_offer (GstAmsNegotiator *self, GstCaps *filter)
{
  GstCaps *caps = NULL;

  gst_ams_host_lock (self->device->host);
  if (self->device->state != GST_AMS_LIFECYCLE_CLOSED) {
    gst_ams_negotiator_take_settings (self);
    caps = gst_ams_offer_caps (&self->device->connection, filter);
  }
  gst_ams_host_unlock (self->device->host);
  if (caps && gst_caps_is_empty (caps))
    gst_clear_caps (&caps);
  return caps;
}

static gboolean
names_a_format (GstElement *element)
{
  GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), "caps");
  g_autoptr (GstCaps) caps = NULL;

  if (pspec && pspec->value_type == GST_TYPE_CAPS)
    g_object_get (element, "caps", &caps, NULL);
  return caps && gst_caps_get_size (caps) > 0 &&
      gst_structure_has_field (gst_caps_get_structure (caps, 0), "format");
}

/* Whether a caps filter or an appsink names a format before the stream forks.
 * The caps alone do not tell the user's wish from an encoder's limit. */
static gboolean
user_named_a_format (GstPad *src_pad)
{
  g_autoptr (GstPad) pad = gst_object_ref (src_pad);

  for (guint i = 0; pad && i < MAX_ELEMENTS_SEARCHED; i++) {
    g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
    g_autoptr (GstElement) element =
        peer ? gst_pad_get_parent_element (peer) : NULL;

    gst_clear_object (&pad);
    if (peer && GST_IS_PROXY_PAD (peer))
      pad = GST_PAD (gst_proxy_pad_get_internal (GST_PROXY_PAD (peer)));
    else if (element && names_a_format (element))
      return TRUE;
    else if (element)
      pad = gst_element_get_static_pad (element, "src");
  }
  return FALSE;
}

static void
warn_of_losses (GstAmsNegotiator *self, const GstAmsFormat *format,
    gboolean on_purpose)
{
  GstAmsHost *host = self->device->host;

  if (format->output.mosaic != format->mode.info.mosaic)
    gst_ams_host_warn (host,
        "The driver calls this a colour sensor, but downstream takes only "
        "grey, so it is shown as grey. Add rawisp for colour, or set "
        "color-filter=mono for a mono sensor.");
  if (format->mode.info.depth == 8 && format->preferred_depth > 8 &&
      !on_purpose)
    gst_ams_host_warn (host,
        "The sensor runs at 8 bits instead of %u, as an element downstream "
        "takes nothing deeper. Levels are then in 8-bit counts, on every "
        "branch. Set bit-depth=8 if that is meant, or else bit-depth=%u with "
        "rawisp or videoconvert before that element.",
        format->preferred_depth, format->preferred_depth);
}

/* Whether the stream can go on as it is, with `caps` the best of `wanted`. */
static gboolean
can_go_on (GstAmsNegotiator *self, GstCaps *current, GstCaps *wanted,
    GstCaps *caps)
{
  if (self->device->state != GST_AMS_LIFECYCLE_CONFIGURED ||
      self->settings_changed || !current)
    return FALSE;
  /* Where the stream dictates the size, a restart would only lose bytes. */
  if (gst_ams_mode_is_uncontrolled (&self->device->mode))
    return gst_caps_can_intersect (wanted, current);
  return gst_caps_is_equal (caps, current);
}

GstCaps *
gst_ams_negotiator_choose (GstAmsNegotiator *self, gboolean *changed,
    GError **error)
{
  GstAmsHost *host = self->device->host;
  gint n_asked = g_atomic_int_get (&self->n_asked);
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (self->pad, NULL);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->pad);
  gboolean on_purpose = user_named_a_format (self->pad);
  GstAmsFormat format;
  GstCaps *caps;

  GST_AMS_DEBUG (host, "downstream accepts %" GST_PTR_FORMAT, wanted);
  gst_ams_host_lock (host);
  gst_ams_negotiator_take_settings (self);
  caps =
      gst_ams_choose_format (&self->device->connection, wanted, &format, error);
  *changed = caps && !can_go_on (self, current, wanted, caps);
  self->n_answered = n_asked;
  if (*changed) {
    GST_AMS_INFO (host, "chose %" GST_PTR_FORMAT ", %s", caps,
        format.native ? "as the capture delivers it"
                      : "converted, as downstream takes no native form");
    if (!current || !gst_caps_is_equal (caps, current))
      warn_of_losses (self, &format, on_purpose);
    self->stop_stream (self->data);
    self->settings_changed = FALSE;
    self->format = format;
  }
  gst_ams_host_unlock (host);

  /* This asks downstream, so it must not be made under the lock. */
  if (!caps && !*error) {
    g_autoptr (GstCaps) refused = gst_raw_info_to_caps (&format.output);

    *error = gst_raw_error_new_refused_caps (self->pad, refused);
  }
  return caps;
}
