/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "frameinfo.h"

#include <gst/rawsensor/gstrawmeta.h>

#define BUFFER_NAME "GstBuffer"
#define REFERENCE_NAME "GstReferenceTimestampMeta"

/* The others are about the object and its memory, not about the frame. */
#define KEPT_FLAGS \
  (~(guint) (GST_MINI_OBJECT_FLAG_LAST - 1) & \
      ~(guint) GST_BUFFER_FLAG_TAG_MEMORY)

static const gchar *const custom_metas[] = { GST_RAW_SENSOR_META_NAME,
  GST_RAW_HISTOGRAM_META_NAME, NULL };

/* Times and offsets alike are all ones when they are not known. */
static void
set_if_known (GstStructure *s, const gchar *name, guint64 value)
{
  if (value != G_MAXUINT64)
    gst_structure_set (s, name, G_TYPE_UINT64, value, NULL);
}

static guint64
get_if_known (const GstStructure *s, const gchar *name)
{
  guint64 value = G_MAXUINT64;

  gst_structure_get_uint64 (s, name, &value);
  return value;
}

/* So that a sum of two cannot overflow. */
static GstClockTime
get_time (const GstStructure *s, const gchar *name)
{
  guint64 value = get_if_known (s, name);

  return value <= G_MAXINT64 / 2 ? value : GST_CLOCK_TIME_NONE;
}

static GstCaps *
get_caps (const GstStructure *s, const gchar *name)
{
  GstCaps *caps = NULL;

  gst_structure_get (s, name, GST_TYPE_CAPS, &caps, NULL);
  return caps;
}

GPtrArray *
ros_frame_info_describe (GstBuffer *buffer, const GstCaps *caps,
    GstClockTime pts, GstClockTime dts)
{
  GPtrArray *structures =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_structure_free);
  GstStructure *s = gst_structure_new (BUFFER_NAME, "version", G_TYPE_UINT,
      ROS_FRAME_INFO_VERSION, "caps", GST_TYPE_CAPS, caps, "flags", G_TYPE_UINT,
      GST_BUFFER_FLAGS (buffer) & KEPT_FLAGS, NULL);
  gpointer state = NULL;
  GstMeta *meta;

  set_if_known (s, "pts", pts);
  set_if_known (s, "dts", dts);
  set_if_known (s, "duration", GST_BUFFER_DURATION (buffer));
  set_if_known (s, "offset", GST_BUFFER_OFFSET (buffer));
  set_if_known (s, "offset-end", GST_BUFFER_OFFSET_END (buffer));
  g_ptr_array_add (structures, s);

  for (const gchar *const *name = custom_metas; *name; name++) {
    GstCustomMeta *custom = gst_buffer_get_custom_meta (buffer, *name);

    if (!custom)
      continue;
    s = gst_structure_copy (gst_custom_meta_get_structure (custom));
    gst_structure_set_name (s, *name);
    g_ptr_array_add (structures, s);
  }

  while ((meta = gst_buffer_iterate_meta_filtered (buffer, &state,
              GST_REFERENCE_TIMESTAMP_META_API_TYPE))) {
    const GstReferenceTimestampMeta *stamp = (gpointer) meta;

    s = gst_structure_new (REFERENCE_NAME, "reference", GST_TYPE_CAPS,
        stamp->reference, NULL);
    set_if_known (s, "timestamp", stamp->timestamp);
    set_if_known (s, "duration", stamp->duration);
    g_ptr_array_add (structures, s);
  }
  return structures;
}

static gboolean
copy_field (GQuark field, const GValue *value, gpointer to)
{
  gst_structure_id_set_value (to, field, value);
  return TRUE;
}

/* Ignores what it does not know, so that a version can gain more. */
static void
restore_meta (GstBuffer *buffer, const GstStructure *s)
{
  const gchar *name = gst_structure_get_name (s);

  if (g_strv_contains (custom_metas, name)) {
    if (!gst_buffer_get_custom_meta (buffer, name))
      gst_structure_foreach (s, copy_field,
          gst_custom_meta_get_structure (
              gst_buffer_add_custom_meta (buffer, name)));
  } else if (g_str_equal (name, REFERENCE_NAME)) {
    g_autoptr (GstCaps) reference = get_caps (s, "reference");
    GstClockTime timestamp = get_if_known (s, "timestamp");

    if (reference && GST_CLOCK_TIME_IS_VALID (timestamp))
      gst_buffer_add_reference_timestamp_meta (buffer, reference, timestamp,
          get_if_known (s, "duration"));
  }
}

GstBuffer *
ros_frame_info_restore (const GPtrArray *structures, GstCaps **caps,
    GError **error)
{
  const GstStructure *s =
      structures && structures->len > 0 ? structures->pdata[0] : NULL;
  guint version = 0, flags = 0;
  GstBuffer *buffer;

  if (s && gst_structure_has_name (s, BUFFER_NAME))
    gst_structure_get_uint (s, "version", &version);
  if (version > ROS_FRAME_INFO_VERSION) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "They are of version %u, and this plugin reads version %d: update it.",
        version, ROS_FRAME_INFO_VERSION);
    return NULL;
  }
  *caps = version > 0 ? get_caps (s, "caps") : NULL;
  if (!*caps) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "Their message is damaged.");
    return NULL;
  }

  buffer = gst_buffer_new ();
  gst_structure_get_uint (s, "flags", &flags);
  GST_BUFFER_FLAG_SET (buffer, flags & KEPT_FLAGS);
  GST_BUFFER_PTS (buffer) = get_time (s, "pts");
  GST_BUFFER_DTS (buffer) = get_time (s, "dts");
  GST_BUFFER_DURATION (buffer) = get_time (s, "duration");
  GST_BUFFER_OFFSET (buffer) = get_if_known (s, "offset");
  GST_BUFFER_OFFSET_END (buffer) = get_if_known (s, "offset-end");
  for (guint i = 1; i < structures->len; i++)
    restore_meta (buffer, structures->pdata[i]);
  return buffer;
}
