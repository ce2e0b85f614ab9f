/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawmeta.h"

#include <string.h>

#define MEMBER(member) \
  G_STRUCT_OFFSET (GstRawSensorValues, member), \
      sizeof (((GstRawSensorValues *) NULL)->member)

/* In the order of the bits of GstRawField. */
static const struct {
  const gchar *name;
  GType type;
  gsize offset;
  gsize size;
} fields[] = {
  { "sensor", G_TYPE_STRING, MEMBER (sensor) },
  { "sequence", G_TYPE_UINT64, MEMBER (sequence) },
  { "bit-depth", G_TYPE_UINT, MEMBER (bit_depth) },
  { "shift", G_TYPE_UINT, MEMBER (shift) },
  { "black-level", G_TYPE_UINT, MEMBER (black_level) },
  { "white-level", G_TYPE_UINT, MEMBER (white_level) },
  { "rows-missing", G_TYPE_UINT, MEMBER (rows_missing) },
  { "words-bad", G_TYPE_UINT, MEMBER (words_bad) },
  { "exposure-time", G_TYPE_DOUBLE, MEMBER (exposure_time) },
  { "analogue-gain", G_TYPE_DOUBLE, MEMBER (analogue_gain) },
  { "digital-gain", G_TYPE_DOUBLE, MEMBER (digital_gain) },
  { "temperature", G_TYPE_DOUBLE, MEMBER (temperature) },
  { "context", G_TYPE_STRING, MEMBER (context) },
  { "offset-x", G_TYPE_UINT, MEMBER (offset_x) },
  { "offset-y", G_TYPE_UINT, MEMBER (offset_y) },
  { "binning", G_TYPE_UINT, MEMBER (binning) },
  { "hflip", G_TYPE_BOOLEAN, MEMBER (hflip) },
  { "vflip", G_TYPE_BOOLEAN, MEMBER (vflip) },
  { "strobe", G_TYPE_BOOLEAN, MEMBER (strobe) },
  { "cycle-step", G_TYPE_UINT, MEMBER (cycle_step) },
  { "serial-number", G_TYPE_STRING, MEMBER (serial_number) },
  { "short-exposure-time", G_TYPE_DOUBLE, MEMBER (short_exposure_time) },
};

static GstStructure *
find_structure (GstBuffer *buffer, const gchar *name)
{
  GstCustomMeta *meta;

  gst_raw_meta_register ();
  meta = gst_buffer_get_custom_meta (buffer, name);
  return meta ? gst_custom_meta_get_structure (meta) : NULL;
}

static GstStructure *
ensure_structure (GstBuffer *buffer, const gchar *name)
{
  GstStructure *structure = find_structure (buffer, name);

  if (structure)
    return structure;
  return gst_custom_meta_get_structure (
      gst_buffer_add_custom_meta (buffer, name));
}

/* An RTP payloader asks for a copy on each packet, as for a whole buffer. Only
 * the packet's header, a memory of its own, gives it away. */
static gboolean
is_rtp_packet (GstBuffer *buffer, GstBuffer *frame)
{
  const gsize fixed_size = 12, most = fixed_size + 4 * 15;
  gsize size;
  guint8 first;

  if (gst_buffer_n_memory (buffer) == 0 || gst_buffer_get_size (frame) <= most)
    return FALSE;
  size = gst_buffer_peek_memory (buffer, 0)->size;
  return size <= most && gst_buffer_extract (buffer, 0, &first, 1) == 1 &&
      first >> 6 == 2 && size == fixed_size + 4 * (first & 15);
}

/* GStreamer's own copy is not used: before 1.20.4 it ties the new structure's
 * writability to the old buffer. */
static gboolean
transform_meta (GstBuffer *to, GstCustomMeta *meta, GstBuffer *from,
    GQuark type, gpointer data, gpointer name)
{
  const GstStructure *source = gst_custom_meta_get_structure (meta);
  GstStructure *copy;

  if (is_rtp_packet (to, from))
    return TRUE;
  copy = ensure_structure (to, name);
  gst_structure_remove_all_fields (copy);
  for (gint i = 0; i < gst_structure_n_fields (source); i++) {
    const gchar *field = gst_structure_nth_field_name (source, i);

    gst_structure_set_value (copy, field,
        gst_structure_get_value (source, field));
  }
  return TRUE;
}

void
gst_raw_meta_register (void)
{
  static const gchar *const names[] = { GST_RAW_SENSOR_META_NAME,
    GST_RAW_HISTOGRAM_META_NAME };
  static const gchar *no_tags[] = { NULL };
  static gsize registered;

  if (!g_once_init_enter (&registered))
    return;
  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    /* An application that writes the meta may have come first. */
    if (!gst_meta_get_info (names[i]))
      gst_meta_register_custom (names[i], no_tags, transform_meta,
          (gpointer) names[i], NULL);
  }
  g_once_init_leave (&registered, 1);
}

void
gst_raw_sensor_values_from_structure (GstRawSensorValues *values,
    const GstStructure *structure)
{
  *values = (GstRawSensorValues){ 0 };
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    const GValue *value = gst_structure_get_value (structure, fields[i].name);
    gpointer member = G_STRUCT_MEMBER_P (values, fields[i].offset);

    if (!value || G_VALUE_TYPE (value) != fields[i].type)
      continue;
    if (fields[i].type != G_TYPE_STRING)
      gst_structure_get (structure, fields[i].name, fields[i].type, member,
          NULL);
    else if (g_value_get_string (value))
      g_strlcpy (member, g_value_get_string (value), fields[i].size);
    values->known |= 1u << i;
  }
}

/* A long text may have been cut inside a character. */
static void
set_text (GstStructure *structure, const gchar *name, const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);

  gst_structure_set (structure, name, G_TYPE_STRING, valid, NULL);
}

void
gst_raw_sensor_values_to_structure (const GstRawSensorValues *values,
    GstStructure *structure)
{
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    gconstpointer member = G_STRUCT_MEMBER_P (values, fields[i].offset);
    const gchar *name = fields[i].name;
    GType type = fields[i].type;

    if (!(values->known & 1u << i))
      gst_structure_remove_field (structure, name);
    else if (type == G_TYPE_STRING)
      set_text (structure, name, member);
    else if (type == G_TYPE_UINT)
      gst_structure_set (structure, name, type, *(const guint *) member, NULL);
    else if (type == G_TYPE_BOOLEAN)
      gst_structure_set (structure, name, type, !!*(const gboolean *) member,
          NULL);
    else if (type == G_TYPE_UINT64)
      gst_structure_set (structure, name, type, *(const guint64 *) member,
          NULL);
    else
      gst_structure_set (structure, name, type, *(const gdouble *) member,
          NULL);
  }
}

void
gst_raw_sensor_values_merge (GstRawSensorValues *values,
    const GstRawSensorValues *from)
{
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    if (from->known & ~values->known & 1u << i)
      memcpy (G_STRUCT_MEMBER_P (values, fields[i].offset),
          G_STRUCT_MEMBER_P (from, fields[i].offset), fields[i].size);
  }
  values->known |= from->known;
}

gboolean
gst_raw_sensor_meta_get (GstBuffer *buffer, GstRawSensorValues *values)
{
  const GstStructure *s = find_structure (buffer, GST_RAW_SENSOR_META_NAME);

  if (s)
    gst_raw_sensor_values_from_structure (values, s);
  else
    *values = (GstRawSensorValues){ 0 };
  return s != NULL;
}

void
gst_raw_sensor_meta_set (GstBuffer *buffer, const GstRawSensorValues *values)
{
  gst_raw_sensor_values_to_structure (values,
      ensure_structure (buffer, GST_RAW_SENSOR_META_NAME));
}

static void
histogram_to_structure (const GstRawHistogram *histogram, GstStructure *s)
{
  gst_structure_set (s, "bins", GST_TYPE_BUFFER, histogram->bins, "n-bins",
      G_TYPE_UINT, histogram->n_bins, "clipped-black", G_TYPE_UINT,
      histogram->clipped_black, "clipped-white", G_TYPE_UINT,
      histogram->clipped_white, "origin", G_TYPE_STRING,
      histogram->from_sensor ? "sensor" : "host", NULL);
  if (histogram->has_mean)
    gst_structure_set (s, "mean", G_TYPE_DOUBLE, histogram->mean, NULL);
}

gboolean
gst_raw_histogram_meta_get (GstBuffer *buffer, GstRawHistogram *histogram)
{
  const GstStructure *s = find_structure (buffer, GST_RAW_HISTOGRAM_META_NAME);

  *histogram = (GstRawHistogram){ 0 };
  if (!s || !gst_structure_has_field_typed (s, "bins", GST_TYPE_BUFFER))
    return FALSE;
  histogram->bins = gst_value_get_buffer (gst_structure_get_value (s, "bins"));
  gst_structure_get_uint (s, "n-bins", &histogram->n_bins);
  gst_structure_get_uint (s, "clipped-black", &histogram->clipped_black);
  gst_structure_get_uint (s, "clipped-white", &histogram->clipped_white);
  histogram->has_mean = gst_structure_get_double (s, "mean", &histogram->mean);
  histogram->from_sensor =
      g_strcmp0 (gst_structure_get_string (s, "origin"), "sensor") == 0;
  return histogram->bins && histogram->n_bins > 0 &&
      gst_buffer_get_size (histogram->bins) / sizeof (guint32) >=
      histogram->n_bins;
}

void
gst_raw_histogram_meta_set (GstBuffer *buffer, const GstRawHistogram *histogram)
{
  GstStructure *s = ensure_structure (buffer, GST_RAW_HISTOGRAM_META_NAME);

  gst_structure_remove_all_fields (s);
  histogram_to_structure (histogram, s);
}

void
gst_raw_histogram_post (GstElement *element, const GstRawHistogram *histogram,
    const GstRawSensorValues *sensor, GstClockTime timestamp)
{
  GstStructure *s = gst_structure_new ("raw-histogram", "timestamp",
      G_TYPE_UINT64, timestamp, NULL);

  histogram_to_structure (histogram, s);
  if (sensor)
    gst_raw_sensor_values_to_structure (sensor, s);
  gst_element_post_message (element,
      gst_message_new_element (GST_OBJECT (element), s));
}
