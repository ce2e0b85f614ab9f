/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "discovery.h"

#include "sensors/naneyec/descriptor.h"
#include "sensors/naneyec/timing.h"
#include "sensors/naneyec/teensy-capture.h"
#include "connect/v4l2-discovery.h"

#include <gst/rawsensor/gstrawcolorfilter.h>
#include <gst/rawsensor/wire/seim.h>

/* An idle bridge answers at once, and a monitor must not hang on a sketch. */
#define PATIENCE_US ((gint64) 2 * G_USEC_PER_SEC)

typedef struct {
  gboolean is_bridge;
  GstRawMosaic mosaic;
} Answer;

struct _GstAmsDiscovery {
  GHashTable *answers; /* by the USB node and name */
  guint n_teensys;
};

static GHashTable *
new_answers (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
}

GstAmsDiscovery *
gst_ams_discovery_new (void)
{
  GstAmsDiscovery *discovery = g_new0 (GstAmsDiscovery, 1);

  discovery->answers = new_answers ();
  return discovery;
}

void
gst_ams_discovery_free (GstAmsDiscovery *discovery)
{
  g_hash_table_unref (discovery->answers);
  g_free (discovery);
}

static void
free_found (gpointer data)
{
  GstAmsFound *found = data;

  g_free (found->id);
  g_free (found->title);
  g_free (found->factory);
  g_free (found->device);
  gst_clear_caps (&found->caps);
  gst_structure_free (found->properties);
  g_free (found);
}

/* Leaves the id and the title to the caller. */
static GstAmsFound *
add_found (GPtrArray *all, const gchar *sensor, const gchar *api,
    const gchar *device)
{
  GstAmsFound *found = g_new0 (GstAmsFound, 1);

  GST_INFO ("listing a %s on %s", sensor, device);
  found->factory = g_strconcat (sensor, "src", NULL);
  found->device = g_strdup (device);
  found->properties = gst_structure_new ("ams-properties", "device.api",
      G_TYPE_STRING, api, "device.path", G_TYPE_STRING, device, "ams.sensor",
      G_TYPE_STRING, sensor, NULL);
  g_ptr_array_add (all, found);
  return found;
}

/* The form that a source can always deliver. */
static GstStructure *
describe_picture (GstRawMosaic mosaic, guint depth, GstAmsSize size)
{
  GstStructure *s;
  GstRawInfo info;

  gst_raw_info_init (&info, mosaic,
      depth == 8 ? GST_RAW_PACKING_8 : GST_RAW_PACKING_16, depth);
  s = gst_raw_info_to_format_structure (&info);
  gst_structure_set (s, "width", G_TYPE_INT, (gint) size.width, "height",
      G_TYPE_INT, (gint) size.height, NULL);
  return s;
}

/* The rates are left open: only setting a mode would tell them. */
static GstCaps *
describe_mira (const GstAmsV4l2Mira *mira)
{
  const GstAmsLimits *limits = &mira->limits;
  GstCaps *caps = gst_caps_new_empty ();

  for (const guint *depth = limits->depths; *depth != 0; depth++) {
    for (guint i = 0; i < limits->n_sizes; i++)
      caps = gst_caps_merge_structure (caps,
          describe_picture (mira->mosaic, *depth, limits->sizes[i]));
  }
  if (gst_caps_is_empty (caps))
    gst_clear_caps (&caps);
  return caps;
}

static void
add_mira (GPtrArray *all, const GstAmsV4l2Mira *mira,
    const GstAmsDescriptor *kind)
{
  GstAmsFound *found = add_found (all, kind->name, "v4l2", mira->video_path);

  /* The kernel does not know which sensor some boards have. */
  found->title = g_strdup_printf ("%s%s (%s)", kind->title,
      mira->descriptor ? "" : ", if fitted", mira->entity);
  found->caps = mira->descriptor ? describe_mira (mira) : NULL;
  found->id = g_strdup_printf ("%s %s %d", found->title, found->device,
      found->caps != NULL);
  gst_structure_set (found->properties, "ams.needs-init-file", G_TYPE_BOOLEAN,
      mira->needs_upload, NULL);
}

static void
add_miras (GPtrArray *all)
{
  g_autoptr (GPtrArray) miras = gst_ams_v4l2_list_miras ();

  GST_INFO ("%u V4L2 cameras are or may be Miras", miras->len);
  for (guint i = 0; i < miras->len; i++) {
    const GstAmsV4l2Mira *mira = miras->pdata[i];

    for (guint k = 0; gst_ams_descriptors[k]; k++) {
      const GstAmsDescriptor *kind = gst_ams_descriptors[k];

      if (mira->descriptor ? mira->descriptor == kind
                           : kind->kernel_chip != NULL)
        add_mira (all, mira, kind);
    }
  }
}

static GstCaps *
describe_teensy (GstRawMosaic mosaic)
{
  const GstAmsSize size = { GST_AMS_NANEYEC_SIZE, GST_AMS_NANEYEC_SIZE };
  GstAmsNaneyecClocking clocking = { .rows_delay = -1 };
  GstCaps *caps = gst_caps_new_simple (GST_RAW_SEIM_MEDIA_TYPE, "color-filter",
      G_TYPE_STRING, gst_raw_mosaic_to_nick (mosaic), "width", G_TYPE_INT,
      (gint) size.width, "height", G_TYPE_INT, (gint) size.height, NULL);
  GstAmsMode mode;

  for (const guint *hz = gst_ams_teensy_clocks_hz; *hz != 0; hz++)
    clocking.clocks_hz[clocking.n_clocks++] = *hz;
  gst_ams_naneyec_get_rates (&clocking, &mode);
  gst_caps_append_structure (caps, describe_picture (mosaic, 10, size));
  gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION_RANGE,
      mode.min_rate.n, mode.min_rate.d, mode.max_rate.n, mode.max_rate.d, NULL);
  return caps;
}

static void
add_teensy (GPtrArray *all, const GstAmsUsbDevice *usb, GstRawMosaic mosaic)
{
  g_autofree gchar *device =
      g_strconcat ("usb:teensy", usb->serial ? ":" : NULL, usb->serial, NULL);
  GstAmsFound *found = add_found (all, gst_ams_naneyec.name, "usb", device);

  found->title = g_strdup_printf ("NanEyeC (%s)", device);
  found->caps = describe_teensy (mosaic);
  found->id = g_strdup_printf ("%s %s", device, usb->node);
  if (usb->serial)
    gst_structure_set (found->properties, "device.serial", G_TYPE_STRING,
        usb->serial, NULL);
}

/* NULL if it cannot be asked now. */
static Answer *
ask_teensy (const GstAmsUsbDevice *usb, GCancellable *cancellable)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstAmsTeensyLink) link =
      gst_ams_teensy_link_open (usb, FALSE, cancellable, PATIENCE_US, &error);
  Answer *answer;

  if (!link)
    GST_INFO ("not listing %s: %s", usb->name, error->message);
  if (!link && !gst_ams_teensy_is_another_sketch (error))
    return NULL;
  answer = g_new (Answer, 1);
  *answer = (Answer){ link != NULL, link ? link->mosaic : GST_RAW_MOSAIC_MONO };
  return answer;
}

/* Only asking tells a bridge from any other Teensy, which may be driving a
 * machine. Every program that lists cameras gets here, so the user must opt in.
 */
static GPtrArray *
list_teensys_to_ask (void)
{
  GPtrArray *teensys = gst_ams_teensy_list (NULL);

  if (teensys->len > 0 &&
      g_strcmp0 (g_getenv ("GST_AMS_PROBE_TEENSY"), "1") != 0) {
    GST_INFO ("not asking %u Teensy boards whether they are bridges; "
              "GST_AMS_PROBE_TEENSY=1 allows that",
        teensys->len);
    g_ptr_array_set_size (teensys, 0);
  }
  return teensys;
}

GPtrArray *
gst_ams_discovery_scan (GstAmsDiscovery *discovery, GCancellable *cancellable)
{
  GPtrArray *all = g_ptr_array_new_with_free_func (free_found);
  g_autoptr (GPtrArray) teensys = list_teensys_to_ask ();
  g_autoptr (GHashTable) before = discovery->answers;

  add_miras (all);
  discovery->n_teensys = teensys->len;
  discovery->answers = new_answers ();
  for (guint i = 0; i < teensys->len; i++) {
    const GstAmsUsbDevice *usb = teensys->pdata[i];
    g_autofree gchar *key = g_strconcat (usb->node, usb->name, NULL);
    g_autofree gpointer old_key = NULL;
    Answer *answer;

    if (!g_hash_table_steal_extended (before, key, &old_key,
            (gpointer *) &answer) &&
        !(answer = ask_teensy (usb, cancellable)))
      continue;
    if (answer->is_bridge)
      add_teensy (all, usb, answer->mosaic);
    g_hash_table_insert (discovery->answers, g_steal_pointer (&key), answer);
  }
  return all;
}

gboolean
gst_ams_discovery_is_complete (const GstAmsDiscovery *discovery)
{
  return g_hash_table_size (discovery->answers) == discovery->n_teensys;
}
