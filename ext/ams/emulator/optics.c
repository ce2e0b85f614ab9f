/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "optics.h"
#include "chart.h"

#include <gst/rawsensor/gstrawpgm.h>
#include <math.h>
#include <string.h>

#define NOISE_LENGTH 16384
#define MAX_DEFECTS 100000
#define MAX_LIGHT 1e6

#if defined(__x86_64__) && defined(__GLIBC__)
#define GST_AMS_VECTOR_CLONES \
  __attribute__ ((target_clones ("avx2", "default")))
#else
#define GST_AMS_VECTOR_CLONES
#endif

typedef struct {
  guint x;
  guint y;
  gboolean hot;
} Defect;

struct _GstAmsOptics {
  GstAmsPixelArray array;
  guint16 *scene;
  gboolean is_chart;
  guint replay_depth; /* 0 unless the scene holds counts */
  gdouble light;
  gdouble illuminator; /* the lamp's light over the scene's own */
  guint64 step_frame;
  gdouble step_factor;
  gdouble mains_hz;
  guint32 seed;
  gfloat *noise; /* unit normal; each row starts at a random place in it */
  GArray *defects; /* sorted by row */
  guint16 *row;

  GstAmsShot shot;
  guint64 number;
  gdouble scale; /* from the scene to a fraction of the full well */
};

static guint16 *
scale_scene (const GstRawPgm *pgm, const GstAmsPixelArray *array)
{
  guint16 *scene = g_new (guint16, (gsize) array->width * array->height);

  for (guint y = 0; y < array->height; y++) {
    const guint16 *row =
        pgm->counts + (gsize) (y * pgm->height / array->height) * pgm->width;

    for (guint x = 0; x < array->width; x++)
      scene[y * array->width + x] = (guint) row[x * pgm->width / array->width] *
          G_MAXUINT16 / pgm->maxval;
  }
  return scene;
}

static guint16 *
centre_counts (const GstRawPgm *pgm, const GstAmsPixelArray *array,
    GError **error)
{
  guint16 *scene, *corner;

  if (pgm->width > array->width || pgm->height > array->height) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The replay picture is %ux%u, but the sensor has only %ux%u pixels. "
        "Crop it, or give it as scene=, which is scaled.",
        pgm->width, pgm->height, array->width, array->height);
    return NULL;
  }
  scene = g_new0 (guint16, (gsize) array->width * array->height);
  corner = scene + (array->height - pgm->height) / 2 * array->width +
      (array->width - pgm->width) / 2;
  for (guint y = 0; y < pgm->height; y++)
    memcpy (corner + y * array->width, pgm->counts + y * pgm->width,
        pgm->width * sizeof (guint16));
  return scene;
}

static gboolean
load_scene (GstAmsOptics *optics, GstAmsOptions *options, GError **error)
{
  const gchar *scene = gst_ams_options_get_string (options, "scene", NULL);
  const gchar *replay = gst_ams_options_get_string (options, "replay", NULL);
  g_autoptr (GstRawPgm) pgm = NULL;

  if (scene && replay) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The emulator takes scene= or replay=, not both. Remove one.");
  } else if (!scene && !replay) {
    optics->is_chart = TRUE;
    optics->scene = gst_ams_chart_draw (&optics->array);
  } else if ((pgm = gst_raw_pgm_load (scene ? scene : replay, error))) {
    optics->replay_depth = replay ? gst_raw_pgm_depth (pgm) : 0;
    optics->scene = replay ? centre_counts (pgm, &optics->array, error)
                           : scale_scene (pgm, &optics->array);
  }
  return optics->scene != NULL;
}

static gboolean
parse_light_step (GstAmsOptics *optics, GstAmsOptions *options, GError **error)
{
  const gchar *text = gst_ams_options_get_string (options, "light-step", "0:1");
  gchar *end;

  optics->step_frame = g_ascii_strtoull (text, &end, 10);
  if (g_ascii_isdigit (*text) && end[0] == ':' && end[1]) {
    optics->step_factor = g_ascii_strtod (end + 1, &end);
    if (!*end && optics->step_factor >= 0 && optics->step_factor <= MAX_LIGHT)
      return TRUE;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The emulator option light-step=%s is wrong. Give FRAME:FACTOR, such as "
      "30:16.",
      text);
  return FALSE;
}

static gfloat *
make_noise (GRand *rand, guint length)
{
  gfloat *noise = g_new (gfloat, length);

  for (guint i = 0; i < length; i++)
    noise[i] = sqrt (-2 * log (1 - g_rand_double (rand))) *
        cos (2 * G_PI * g_rand_double (rand));
  return noise;
}

static gint
compare_rows (gconstpointer a, gconstpointer b)
{
  return (gint) ((const Defect *) a)->y - (gint) ((const Defect *) b)->y;
}

static GArray *
make_defects (GRand *rand, const GstAmsPixelArray *array, guint n_defects)
{
  GArray *defects = g_array_new (FALSE, FALSE, sizeof (Defect));

  for (guint i = 0; i < n_defects; i++) {
    Defect defect = { .hot = i % 4 != 3 };

    defect.x = g_rand_int_range (rand, 0, array->width);
    defect.y = g_rand_int_range (rand, 0, array->height);
    g_array_append_val (defects, defect);
  }
  g_array_sort (defects, compare_rows);
  return defects;
}

GstAmsOptics *
gst_ams_optics_new (const GstAmsPixelArray *array, GstAmsOptions *options,
    GError **error)
{
  GstAmsOptics *optics = g_new0 (GstAmsOptics, 1);
  g_autoptr (GRand) rand = NULL;

  optics->array = *array;
  optics->row = g_new (guint16, array->width);
  optics->light =
      gst_ams_options_get_double (options, "light", 0, MAX_LIGHT, 1);
  optics->illuminator =
      gst_ams_options_get_double (options, "illuminator", 0, 1000, 1);
  optics->mains_hz =
      gst_ams_options_get_double (options, "flicker", 0, 1000, 0);
  optics->seed = gst_ams_options_get_int (options, "seed", 0, G_MAXUINT32, 1);
  rand = g_rand_new_with_seed (optics->seed);
  optics->defects = make_defects (rand, array,
      gst_ams_options_get_int (options, "defects", 0, MAX_DEFECTS, 0));
  optics->noise = gst_ams_options_get_boolean (options, "noise", TRUE)
      ? make_noise (rand, NOISE_LENGTH + array->width)
      : g_new0 (gfloat, NOISE_LENGTH + array->width);

  if (!parse_light_step (optics, options, error) ||
      !load_scene (optics, options, error))
    g_clear_pointer (&optics, gst_ams_optics_free);
  return optics;
}

void
gst_ams_optics_free (GstAmsOptics *optics)
{
  g_free (optics->scene);
  g_free (optics->noise);
  g_free (optics->row);
  g_array_unref (optics->defects);
  g_free (optics);
}

gboolean
gst_ams_optics_is_replay (const GstAmsOptics *optics)
{
  return optics->replay_depth != 0;
}

void
gst_ams_optics_begin_frame (GstAmsOptics *optics, const GstAmsShot *shot,
    guint64 number, gdouble time)
{
  gdouble lit = shot->exposure + optics->illuminator * shot->lamp_time_s;

  /* A lamp on the mains: 1 + cos (omega t), integrated over the exposure. */
  if (optics->mains_hz > 0) {
    gdouble omega = 2 * G_PI * 2 * optics->mains_hz;

    lit += (sin (omega * time) - sin (omega * (time - shot->exposure))) / omega;
  }
  optics->shot = *shot;
  if (shot->white == 0)
    optics->shot.white = (1u << shot->depth) - 1;
  optics->number = number;
  optics->scale = optics->light * MAX (lit, 0) / GST_AMS_SATURATION_TIME /
      G_MAXUINT16 * (number >= optics->step_frame ? optics->step_factor : 1);
}

/* The same seed, frame and row always give the same noise. */
static const gfloat *
noise_of_row (const GstAmsOptics *optics, guint y)
{
  guint64 hash = (optics->number << 16 | y) + ((guint64) optics->seed << 40);

  for (guint i = 0; i < 2; i++)
    hash = (hash ^ hash >> 31) * G_GUINT64_CONSTANT (0x9E3779B97F4A7C15);
  return optics->noise + (hash >> 40) % NOISE_LENGTH;
}

/* No branch, so that it vectorises. */
GST_AMS_VECTOR_CLONES static void
expose_row (const GstAmsOptics *optics, guint y, const guint16 *restrict scene,
    guint width, guint16 *restrict counts)
{
  const GstAmsShot *shot = &optics->shot;
  const gfloat scale = optics->scale;
  const gfloat gain = ((1u << shot->depth) - 1) * shot->gain;
  const gfloat knee = shot->knee > 0 ? shot->knee : G_MAXFLOAT;
  const gfloat compression = 1 - shot->knee_slope;
  const gfloat black = shot->black + 0.5;
  const gfloat white = shot->white;
  const gfloat electron = 1 / optics->array.full_well;
  const gfloat read_variance = pow (optics->array.read_noise * electron, 2);
  const gfloat *noise = noise_of_row (optics, y);

  for (guint x = 0; x < width; x++) {
    gfloat signal = scene[x] * scale;
    gfloat count;

    signal -= MAX (signal - knee, 0) * compression;
    signal += noise[x] * sqrtf (read_variance + signal * electron);
    count = black + gain * signal;
    count = MAX (count, 0);
    counts[x] = (gint) MIN (count, white);
  }
}

static void
add_defects (const GstAmsOptics *optics, guint x, guint y, guint width,
    guint16 *counts)
{
  const Defect *defects = (const Defect *) optics->defects->data;
  guint low = 0, high = optics->defects->len;

  while (low < high) {
    guint middle = (low + high) / 2;

    if (defects[middle].y < y)
      low = middle + 1;
    else
      high = middle;
  }
  for (guint i = low; i < optics->defects->len && defects[i].y == y; i++) {
    if (defects[i].x >= x && defects[i].x < x + width)
      counts[defects[i].x - x] = defects[i].hot ? optics->shot.white : 0;
  }
}

/* A deeper file loses its low bits, as the ADC would drop them. */
static void
replay_row (const GstAmsOptics *optics, const guint16 *scene, guint width,
    guint16 *counts)
{
  guint shift =
      optics->replay_depth - MIN (optics->replay_depth, optics->shot.depth);

  for (guint x = 0; x < width; x++)
    counts[x] = scene[x] >> shift;
}

void
gst_ams_optics_draw_row (GstAmsOptics *optics, gint x, gint y, guint width,
    guint16 *counts)
{
  const GstAmsPixelArray *array = &optics->array;
  gint first = MAX (x, 0);
  gint length = MIN (x + (gint) width, (gint) array->width) - first;
  gboolean inside = y >= 0 && y < (gint) array->height && length > 0;
  const guint16 *scene;

  if (!inside || length < (gint) width)
    memset (counts, 0, width * sizeof (guint16));
  if (!inside)
    return;

  counts += first - x;
  scene = optics->scene + (gsize) y * array->width;
  if (optics->is_chart) {
    scene = memcpy (optics->row, scene, array->width * sizeof (guint16));
    gst_ams_chart_draw_disc (array, optics->number, y, optics->row);
  }
  if (optics->replay_depth)
    replay_row (optics, scene + first, length, counts);
  else
    expose_row (optics, y, scene + first, length, counts);
  add_defects (optics, first, y, length, counts);
}
