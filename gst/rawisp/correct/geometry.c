/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "geometry.h"

#include <string.h>

#define MAX_BINNING 16
#define SERIAL_KEY "serial-number="
#define MEMBER(member) G_STRUCT_OFFSET (GstRawSensorValues, member)

static const struct {
  const gchar *key;
  GstRawField field;
  gsize offset; /* of a guint or a gboolean */
  guint min, max;
} numbers[] = {
  { "offset-x", GST_RAW_FIELD_OFFSET_X, MEMBER (offset_x), 0, G_MAXUINT16 },
  { "offset-y", GST_RAW_FIELD_OFFSET_Y, MEMBER (offset_y), 0, G_MAXUINT16 },
  { "binning", GST_RAW_FIELD_BINNING, MEMBER (binning), 1, MAX_BINNING },
  { "hflip", GST_RAW_FIELD_HFLIP, MEMBER (hflip), 0, 1 },
  { "vflip", GST_RAW_FIELD_VFLIP, MEMBER (vflip), 0, 1 },
};

/* The fields that a meta knows, but for impossible values. */
static guint
usable_fields (const GstRawSensorValues *sensor)
{
  guint fields = 0;

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    guint value = G_STRUCT_MEMBER (guint, sensor, numbers[i].offset);

    if (value >= numbers[i].min && value <= numbers[i].max)
      fields |= numbers[i].field;
  }
  return fields & sensor->known;
}

static guint
mirror (guint position, gboolean flip, guint length)
{
  return flip ? length - 1 - position : position;
}

/* `index` counts the stored pixels that are binned together. */
static guint
axis_to_stored (const GstRawPlacement *placement, const GstRawAxis *axis,
    guint position, guint index)
{
  guint period = placement->period;
  guint unflipped = mirror (position, axis->flip, axis->length);

  return mirror (axis->start + unflipped % period +
          (unflipped / period * placement->ratio + index) * period,
      axis->stored_flip, axis->stored_length);
}

static gboolean
axis_to_frame (const GstRawPlacement *placement, const GstRawAxis *axis,
    guint *position)
{
  guint period = placement->period;
  guint stored = mirror (*position, axis->stored_flip, axis->stored_length);
  guint inside = stored - axis->start;
  guint unflipped =
      inside / period / placement->ratio * period + inside % period;

  *position = mirror (unflipped, axis->flip, axis->length);
  return stored >= axis->start && unflipped < axis->length;
}

/* `distance` is between the two windows, in pixels of the array. */
static gboolean
place_axis (const GstRawPlacement *placement, GstRawAxis *axis,
    gboolean has_distance, gint distance, guint stored_binning)
{
  GstRawAxis unflipped = { axis->length, axis->stored_length };
  guint last;

  if (!has_distance)
    distance = 0;
  if (distance < 0 || distance % stored_binning != 0)
    return FALSE;
  axis->start = unflipped.start = distance / stored_binning;
  last = axis_to_stored (placement, &unflipped, axis->length - 1,
      placement->ratio - 1);
  return last < axis->stored_length &&
      (has_distance || axis->length == axis->stored_length / placement->ratio);
}

static gboolean
tells_place (const GstRawSensorValues *sensor)
{
  return GST_RAW_SENSOR_HAS (sensor, OFFSET_X) &&
      GST_RAW_SENSOR_HAS (sensor, OFFSET_Y);
}

/* Bands of rows have no one offset, and vflip turns each by itself. */
static gboolean
joins_windows (const GstRawSensorValues *sensor)
{
  return GST_RAW_SENSOR_HAS (sensor, OFFSET_X) &&
      !GST_RAW_SENSOR_HAS (sensor, OFFSET_Y);
}

static gchar *
describe_window (guint width, guint height, const GstRawSensorValues *sensor)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%ux%u", width, height);
  if (tells_place (sensor))
    g_string_append_printf (text, " from column %u, row %u", sensor->offset_x,
        sensor->offset_y);
  if (GST_RAW_SENSOR_HAS (sensor, BINNING) && sensor->binning > 1)
    g_string_append_printf (text, " with binning %u", sensor->binning);
  return g_string_free (text, FALSE);
}

gboolean
gst_raw_placement_init (GstRawPlacement *placement, const gchar *name,
    guint stored_width, guint stored_height, const GstRawSensorValues *stored,
    const GstRawFrame *frame, GError **error)
{
  const GstRawSensorValues *sensor = &frame->sensor;
  guint both = usable_fields (stored) & usable_fields (sensor);
  guint stored_binning = both & GST_RAW_FIELD_BINNING ? stored->binning : 1;
  guint binning = both & GST_RAW_FIELD_BINNING ? sensor->binning : 1;
  g_autofree gchar *own = NULL, *wanted = NULL;

  *placement = (GstRawPlacement){
    .x = { frame->info.width, stored_width,
        both & GST_RAW_FIELD_HFLIP && sensor->hflip,
        both & GST_RAW_FIELD_HFLIP && stored->hflip },
    .y = { frame->info.height, stored_height,
        both & GST_RAW_FIELD_VFLIP && sensor->vflip,
        both & GST_RAW_FIELD_VFLIP && stored->vflip },
    .ratio = binning / stored_binning,
    .period = gst_raw_info_period (&frame->info),
  };
  if (joins_windows (sensor) && placement->y.flip != placement->y.stored_flip) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The %s was made with another vflip, and cannot be turned for frames "
        "that join several windows. Make it again with rawcalibrate, at these "
        "settings.",
        name);
    return FALSE;
  }
  if (binning % stored_binning == 0 &&
      place_axis (placement, &placement->x, both & GST_RAW_FIELD_OFFSET_X,
          (gint) (sensor->offset_x - stored->offset_x), stored_binning) &&
      place_axis (placement, &placement->y, both & GST_RAW_FIELD_OFFSET_Y,
          (gint) (sensor->offset_y - stored->offset_y), stored_binning))
    return TRUE;

  own = describe_window (stored_width, stored_height, stored);
  wanted = describe_window (frame->info.width, frame->info.height, sensor);
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "The %s has the size %s, but the frames have %s. Make it again with "
      "rawcalibrate, %s.",
      name, own, wanted,
      tells_place (sensor)
          ? "of the whole array without binning, which serves every window"
          : "at this size, as the frames do not tell where they lie on the "
            "array");
  return FALSE;
}

gboolean
gst_raw_placement_is_identity (const GstRawPlacement *placement)
{
  const GstRawAxis *x = &placement->x, *y = &placement->y;

  return x->length == x->stored_length && x->flip == x->stored_flip &&
      y->length == y->stored_length && y->flip == y->stored_flip;
}

void
gst_raw_placement_to_stored (const GstRawPlacement *placement, guint *x,
    guint *y)
{
  *x = axis_to_stored (placement, &placement->x, *x, 0);
  *y = axis_to_stored (placement, &placement->y, *y, 0);
}

gboolean
gst_raw_placement_to_frame (const GstRawPlacement *placement, guint *x,
    guint *y)
{
  return axis_to_frame (placement, &placement->x, x) &&
      axis_to_frame (placement, &placement->y, y);
}

void
gst_raw_placement_resample (const GstRawPlacement *placement, guint16 *to,
    const guint16 *stored)
{
  guint ratio = placement->ratio, n = ratio * ratio;
  guint width = placement->x.length;
  g_autofree guint *columns = g_new0 (guint, width * ratio);

  for (guint i = 0; i < width * ratio; i++)
    columns[i] =
        axis_to_stored (placement, &placement->x, i / ratio, i % ratio);

  for (guint y = 0; y < placement->y.length; y++) {
    const guint16 *rows[MAX_BINNING];

    for (guint i = 0; i < ratio; i++)
      rows[i] = stored +
          (gsize) axis_to_stored (placement, &placement->y, y, i) *
              placement->x.stored_length;
    for (guint x = 0; x < width; x++) {
      guint sum = n / 2;

      for (guint row = 0; row < ratio; row++) {
        for (guint i = 0; i < ratio; i++)
          sum += rows[row][columns[x * ratio + i]];
      }
      *to++ = n > 1 ? sum / n : sum;
    }
  }
}

static gboolean
is_other_chip (const GstRawSensorValues *stored,
    const GstRawSensorValues *sensor)
{
  return stored->known & sensor->known & GST_RAW_FIELD_SERIAL_NUMBER &&
      g_ascii_strcasecmp (stored->serial_number, sensor->serial_number) != 0;
}

gchar *
gst_raw_geometry_compare (const GstRawSensorValues *stored,
    const GstRawSensorValues *sensor)
{
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    guint own = G_STRUCT_MEMBER (guint, stored, numbers[i].offset);
    guint other = G_STRUCT_MEMBER (guint, sensor, numbers[i].offset);

    if (stored->known & sensor->known & numbers[i].field && own != other)
      return g_strdup_printf ("%s (%u, not %u)", numbers[i].key, other, own);
  }
  if (is_other_chip (stored, sensor))
    return g_strdup_printf ("serial number (%s, not %s)", sensor->serial_number,
        stored->serial_number);
  return NULL;
}

GError *
gst_raw_check_serial_number (const gchar *name,
    const GstRawSensorValues *stored, const GstRawSensorValues *sensor)
{
  if (!is_other_chip (stored, sensor))
    return NULL;
  return g_error_new (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The %s is of the sensor with the serial number %s, but the frames are "
      "from %s. Each sensor needs its own files from rawcalibrate.",
      name, stored->serial_number, sensor->serial_number);
}

void
gst_raw_geometry_write_comments (const GstRawSensorValues *sensor,
    GPtrArray *comments)
{
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    if (usable_fields (sensor) & numbers[i].field)
      g_ptr_array_add (comments,
          g_strdup_printf ("%s=%u", numbers[i].key,
              G_STRUCT_MEMBER (guint, sensor, numbers[i].offset)));
  }
  if (GST_RAW_SENSOR_HAS (sensor, SERIAL_NUMBER))
    g_ptr_array_add (comments,
        g_strconcat (SERIAL_KEY, sensor->serial_number, NULL));
}

void
gst_raw_geometry_read_comment (GstRawSensorValues *sensor, const gchar *comment)
{
  if (g_str_has_prefix (comment, SERIAL_KEY))
    GST_RAW_SENSOR_SET_STRING (sensor, SERIAL_NUMBER, serial_number,
        comment + strlen (SERIAL_KEY));

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    gsize length = strlen (numbers[i].key);
    guint64 value;

    if (!g_str_has_prefix (comment, numbers[i].key) || comment[length] != '=')
      continue;
    if (!g_ascii_string_to_unsigned (comment + length + 1, 10, numbers[i].min,
            numbers[i].max, &value, NULL))
      continue;
    G_STRUCT_MEMBER (guint, sensor, numbers[i].offset) = value;
    sensor->known |= numbers[i].field;
  }
}
