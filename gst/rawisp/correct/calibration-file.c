/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A calibration as a 16-bit PGM, with all else in its header's comments. */

#include "config.h"

#include "calibration.h"
#include <gst/rawsensor/gstrawpgm.h>

#include <math.h>
#include <string.h>

#define SIGNATURE "gst-raw-calibration "

#define SENSOR_MEMBER(member) G_STRUCT_OFFSET (GstRawSensorValues, member)

/* The numbers that a file keeps of the sensor's meta. */
static const struct {
  const gchar *key;
  GstRawField field;
  gboolean is_count; /* a guint; else a gdouble */
  gsize offset;
} settings[] = {
  { "black-level", GST_RAW_FIELD_BLACK_LEVEL, TRUE,
      SENSOR_MEMBER (black_level) },
  { "white-level", GST_RAW_FIELD_WHITE_LEVEL, TRUE,
      SENSOR_MEMBER (white_level) },
  { "exposure-time", GST_RAW_FIELD_EXPOSURE_TIME, FALSE,
      SENSOR_MEMBER (exposure_time) },
  { "analogue-gain", GST_RAW_FIELD_ANALOGUE_GAIN, FALSE,
      SENSOR_MEMBER (analogue_gain) },
  { "digital-gain", GST_RAW_FIELD_DIGITAL_GAIN, FALSE,
      SENSOR_MEMBER (digital_gain) },
  { "temperature", GST_RAW_FIELD_TEMPERATURE, FALSE,
      SENSOR_MEMBER (temperature) },
};

/* What follows `prefix` in the first comment that starts with it. */
static const gchar *
find_comment (const GstRawPgm *pgm, const gchar *prefix)
{
  for (gchar **comment = pgm->comments; comment && *comment; comment++) {
    if (g_str_has_prefix (*comment, prefix))
      return *comment + strlen (prefix);
  }
  return NULL;
}

static const gchar *
find_value (const GstRawPgm *pgm, const gchar *key)
{
  g_autofree gchar *prefix = g_strconcat (key, "=", NULL);

  return find_comment (pgm, prefix);
}

static gboolean
refuse_value (const GstRawPgm *pgm, const gchar *key, GError **error)
{
  const gchar *value = find_value (pgm, key);
  g_autofree gchar *start = g_utf8_make_valid (value ? value : "",
      value ? MIN (strlen (value), 40) : 0);

  if (value)
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "The calibration's header has %s=%s, which is not possible. Correct "
        "it, or make the file again with rawcalibrate.",
        key, start);
  else
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "The calibration's header lacks %s=. Make the file again with "
        "rawcalibrate.",
        key);
  return FALSE;
}

static gboolean
read_uint (const GstRawPgm *pgm, const gchar *key, guint min, guint max,
    guint *result, GError **error)
{
  const gchar *value = find_value (pgm, key);
  guint64 number;

  if (!value ||
      !g_ascii_string_to_unsigned (value, 10, min, max, &number, NULL))
    return refuse_value (pgm, key, error);
  *result = number;
  return TRUE;
}

static gboolean
read_double (const GstRawPgm *pgm, const gchar *key, gdouble *result,
    GError **error)
{
  const gchar *value = find_value (pgm, key);
  gchar *end;

  *result = g_ascii_strtod (value, &end);
  return (end != value && !*end && isfinite (*result)) ||
      refuse_value (pgm, key, error);
}

static gboolean
check_version (const GstRawPgm *pgm, GError **error)
{
  const gchar *text = find_comment (pgm, SIGNATURE);
  guint64 version;

  if (!text ||
      !g_ascii_string_to_unsigned (text, 10, 1, G_MAXUINT, &version, NULL)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "This picture is not a calibration file. Make one from it with: "
        "filesrc ! rawsensorparse ! rawcalibrate.");
    return FALSE;
  }
  if (version > GST_RAW_CALIBRATION_VERSION) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "The calibration file has version %u, which is newer than the version "
        "%d that this release reads. Update " PACKAGE ", or calibrate again.",
        (guint) version, GST_RAW_CALIBRATION_VERSION);
    return FALSE;
  }
  if (pgm->maxval != G_MAXUINT16) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "The calibration's maxval is %u, not 65535, so an image tool has "
        "changed it. Use the original, or save it with 16 bits.",
        pgm->maxval);
    return FALSE;
  }
  return TRUE;
}

static gboolean
read_kind (const GstRawPgm *pgm, GstRawCalibrationKind *kind, GError **error)
{
  for (*kind = GST_RAW_CALIBRATION_DARK; *kind <= GST_RAW_CALIBRATION_FLAT;
       (*kind)++) {
    if (!g_strcmp0 (find_value (pgm, "kind"),
            gst_raw_calibration_kind_name (*kind)))
      return TRUE;
  }
  return refuse_value (pgm, "kind", error);
}

static gboolean
read_format (const GstRawPgm *pgm, GstRawInfo *info, GError **error)
{
  const gchar *name = find_value (pgm, "color-filter");
  guint depth = 0;

  if (!read_uint (pgm, "bit-depth", 1, 16, &depth, error))
    return FALSE;
  for (guint mosaic = 0; mosaic <= GST_RAW_MOSAIC_RGBIR; mosaic++) {
    gst_raw_info_init (info, mosaic, GST_RAW_PACKING_16, depth);
    if (mosaic == GST_RAW_MOSAIC_RGBIR
            ? gst_raw_info_set_tile (info, name)
            : !g_strcmp0 (name, gst_raw_calibration_mosaic_name (info)))
      return gst_raw_info_set_size (info, pgm->width, pgm->height, error);
  }
  return refuse_value (pgm, "color-filter", error);
}

static gboolean
read_settings (const GstRawPgm *pgm, GstRawCalibration *calibration,
    GError **error)
{
  GstRawSensorValues *sensor = &calibration->sensor;
  guint full_scale = gst_raw_info_full_scale (&calibration->info);
  const gchar *name = find_value (pgm, "sensor");

  if (name)
    GST_RAW_SENSOR_SET_STRING (sensor, SENSOR, sensor, name);
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    gpointer member = G_STRUCT_MEMBER_P (sensor, settings[i].offset);
    const gchar *key = settings[i].key;

    if (!find_value (pgm, key))
      continue;
    if (settings[i].is_count
            ? !read_uint (pgm, key, 0, full_scale, member, error)
            : !read_double (pgm, key, member, error))
      return FALSE;
    sensor->known |= settings[i].field;
  }
  for (gchar **comment = pgm->comments; *comment; comment++)
    gst_raw_geometry_read_comment (sensor, *comment);
  return TRUE;
}

/* Takes the samples out of `pgm`. */
static GstRawCalibration *
from_pgm (GstRawPgm *pgm, GError **error)
{
  g_autoptr (GstRawCalibration) calibration = g_new0 (GstRawCalibration, 1);

  if (!check_version (pgm, error) ||
      !read_kind (pgm, &calibration->kind, error) ||
      !read_format (pgm, &calibration->info, error) ||
      !read_uint (pgm, "frames", 1, G_MAXUINT, &calibration->n_frames, error) ||
      !read_settings (pgm, calibration, error))
    return NULL;
  calibration->levels = g_steal_pointer (&pgm->counts);
  return g_steal_pointer (&calibration);
}

GstRawCalibration *
gst_raw_calibration_parse (const guint8 *data, gsize size, GError **error)
{
  g_autoptr (GstRawPgm) pgm = gst_raw_pgm_parse (data, size, error);

  return pgm ? from_pgm (pgm, error) : NULL;
}

GstRawCalibration *
gst_raw_calibration_load (const gchar *path, GstRawCalibrationKind kind,
    GError **error)
{
  g_autoptr (GstRawPgm) pgm = gst_raw_pgm_load (path, error);
  g_autoptr (GstRawCalibration) calibration = NULL;

  if (!pgm)
    return NULL;
  calibration = from_pgm (pgm, error);
  if (!calibration) {
    g_prefix_error (error, "%s: ", path);
    return NULL;
  }
  if (calibration->kind != kind) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s is a %s calibration, not a %s one. Give a file that was made with "
        "rawcalibrate kind=%s.",
        path, gst_raw_calibration_kind_name (calibration->kind),
        gst_raw_calibration_kind_name (kind),
        gst_raw_calibration_kind_name (kind));
    return NULL;
  }
  return g_steal_pointer (&calibration);
}

/* Writes nothing that read_settings() would refuse. */
static void
write_settings (GPtrArray *comments, const GstRawCalibration *calibration)
{
  const GstRawSensorValues *sensor = &calibration->sensor;
  guint full_scale = gst_raw_info_full_scale (&calibration->info);

  if (GST_RAW_SENSOR_HAS (sensor, SENSOR))
    g_ptr_array_add (comments, g_strconcat ("sensor=", sensor->sensor, NULL));
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    gconstpointer member = G_STRUCT_MEMBER_P (sensor, settings[i].offset);
    gdouble value = settings[i].is_count
        ? MIN (*(const guint *) member, full_scale)
        : *(const gdouble *) member;
    gchar text[G_ASCII_DTOSTR_BUF_SIZE];

    if (sensor->known & settings[i].field && isfinite (value))
      g_ptr_array_add (comments,
          g_strconcat (settings[i].key, "=",
              g_ascii_formatd (text, sizeof (text), "%.10g", value), NULL));
  }
}

GBytes *
gst_raw_calibration_serialize (const GstRawCalibration *calibration)
{
  const GstRawInfo *info = &calibration->info;
  g_autoptr (GPtrArray) comments = g_ptr_array_new_with_free_func (g_free);

  g_ptr_array_add (comments,
      g_strdup_printf (SIGNATURE "%d", GST_RAW_CALIBRATION_VERSION));
  g_ptr_array_add (comments,
      g_strconcat ("kind=", gst_raw_calibration_kind_name (calibration->kind),
          NULL));
  g_ptr_array_add (comments, g_strdup_printf ("bit-depth=%u", info->depth));
  g_ptr_array_add (comments,
      g_strconcat ("color-filter=", gst_raw_calibration_mosaic_name (info),
          NULL));
  g_ptr_array_add (comments,
      g_strdup_printf ("frames=%u", calibration->n_frames));
  write_settings (comments, calibration);
  gst_raw_geometry_write_comments (&calibration->sensor, comments);
  g_ptr_array_add (comments, NULL);

  return gst_raw_pgm_serialize (&(GstRawPgm){ .width = info->width,
      .height = info->height,
      .maxval = G_MAXUINT16,
      .counts = calibration->levels,
      .comments = (gchar **) comments->pdata });
}
