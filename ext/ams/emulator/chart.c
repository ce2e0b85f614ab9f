/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "chart.h"

#include <math.h>
#include <string.h>

#define BACKGROUND 0.3f
#define DARK 0.04f
#define BRIGHT 0.8f
#define FRAMES_A_SWING 120

static gfloat
grey_steps (gfloat u)
{
  return DARK + (BRIGHT - DARK) * floorf (u * 10) / 9;
}

static gfloat
star (gfloat dx, gfloat dy)
{
  gfloat radius = sqrtf (dx * dx + dy * dy);

  if (radius > 1)
    return BACKGROUND;
  /* Edges get softer towards the centre, as behind a lens. */
  return (BRIGHT + DARK) / 2 +
      (BRIGHT - DARK) / 2 *
      CLAMP (8 * radius * sinf (16 * atan2f (dy, dx)), -1.f, 1.f);
}

static gfloat
patches (gfloat u, gfloat v, gchar color)
{
  static const gchar *const reflected[] = { "R", "G", "B", "GB", "RB", "RG" };
  const gchar *patch = reflected[(guint) (v * 2) * 3 + (guint) (u * 3)];
  gfloat level = 0;

  for (const gchar *primary = "RGB"; *primary; primary++) {
    if (color == *primary || color == 'Y')
      level += strchr (patch, *primary) ? 0.6f : 0.08f;
  }
  return color == 'Y' ? level / 3 : level;
}

static gfloat
letter (gfloat u, gfloat v)
{
  gboolean ink = u < 0.25f || v < 0.2f || (v > 0.4f && v < 0.6f && u < 0.75f);

  return ink ? BRIGHT : BACKGROUND;
}

/* Whether `position` lies in the span, and how far along it. */
static gboolean
within (gfloat position, gfloat from, gfloat to, gfloat *u)
{
  *u = (position - from) / (to - from);
  return *u >= 0 && *u < 1;
}

static gfloat
reflectance (gfloat x, gfloat y, gfloat aspect, gchar color)
{
  gfloat radius = 0.2f * MIN (aspect, 1);
  gfloat u, v;

  if (within (y, 0.05f, 0.2f, &v) && within (x, 0.05f, 0.95f, &u))
    return grey_steps (u);
  if (within (y, 0.3f, 0.65f, &v) && within (x, 0.65f, 0.95f, &u))
    return patches (u, v, color);
  if (within (y, 0.35f, 0.6f, &v) && within (x, 0.05f, 0.17f, &u))
    return letter (u, v);
  return star ((x - 0.41f) * aspect / radius, (y - 0.475f) / radius);
}

guint16 *
gst_ams_chart_draw (const GstAmsPixelArray *array)
{
  guint16 *scene = g_new (guint16, (gsize) array->width * array->height);
  guint period = !array->filter ? 1 : strlen (array->filter) == 4 ? 2 : 4;
  const gchar *filter = array->filter ? array->filter : "Y";
  gfloat aspect = (gfloat) array->width / array->height;

  for (guint y = 0; y < array->height; y++) {
    for (guint x = 0; x < array->width; x++) {
      gchar color = filter[(y & (period - 1)) * period + (x & (period - 1))];
      /* The lamp has no infrared. */
      gfloat level = color == 'I'
          ? 0
          : reflectance ((x + 0.5f) / array->width, (y + 0.5f) / array->height,
                aspect, color);

      scene[y * array->width + x] = level * G_MAXUINT16;
    }
  }
  return scene;
}

void
gst_ams_chart_draw_disc (const GstAmsPixelArray *array, guint64 number, guint y,
    guint16 *row)
{
  gfloat radius = 0.09f * MIN (array->width, array->height);
  gfloat dy = y - 0.84f * array->height;
  gfloat phase = (gfloat) (number % FRAMES_A_SWING) / FRAMES_A_SWING;
  gint centre, half;

  if (fabsf (dy) >= radius)
    return;
  centre = array->width * (0.5f - 0.35f * cosf (2 * (gfloat) G_PI * phase));
  half = sqrtf (radius * radius - dy * dy);
  /* Whole tiles, scaled, so that a mosaic keeps its colour. */
  centre &= ~3;
  for (gint x = centre - half; x <= centre + half; x++)
    row[x] = MIN (row[x] * 5 / 2, G_MAXUINT16);
}
