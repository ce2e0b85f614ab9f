/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An emulated Mira: a model and optics, with a clock and a trigger pin. It is
 * safe to use from several threads. mira-link.h puts it behind the transport
 * interfaces; tests also put it behind the kernel's. */

#pragma once

#include "emulator/mira-model.h"

G_BEGIN_DECLS

typedef struct _GstAmsMiraEmulator GstAmsMiraEmulator;

typedef struct {
  GstAmsMiraFrame frame;
  guint64 number; /* of frames begun before this one */
  gint64 triggered_at_us; /* g_get_monotonic_time(); 0 if free-running */
  guint width;
  guint height;
  const guint16 *counts; /* valid until the next frame is drawn */
  guint8 embedded[GST_AMS_MIRA_MAX_EMBEDDED];
  gsize embedded_size;
} GstAmsMiraPicture;

GstAmsMiraEmulator *gst_ams_mira_emulator_new (GstAmsMiraModelNewFunc new_model,
    GstAmsOptions *options, GError **error);
void gst_ams_mira_emulator_free (GstAmsMiraEmulator *emulator);

guint8 gst_ams_mira_emulator_read (GstAmsMiraEmulator *emulator,
    guint16 address);
void gst_ams_mira_emulator_write (GstAmsMiraEmulator *emulator, guint16 address,
    guint8 value);

/* Drives the trigger pin, of this chip and of all that share its wire. */
void gst_ams_mira_emulator_set_trigger (GstAmsMiraEmulator *emulator,
    gboolean level);

/* Takes the oldest triggered frame, or begins the next free-running one. It
 * does not wait: FALSE means that the chip has no frame to send. */
gboolean gst_ams_mira_emulator_next (GstAmsMiraEmulator *emulator,
    GstAmsMiraPicture *picture);

/* Fills in the counts of the picture that next() gave. */
void gst_ams_mira_emulator_draw (GstAmsMiraEmulator *emulator,
    GstAmsMiraPicture *picture);

/* How many frames have been begun. */
guint64 gst_ams_mira_emulator_count (GstAmsMiraEmulator *emulator);

gboolean gst_ams_mira_emulator_is_free_running (GstAmsMiraEmulator *emulator);

/* Readable once a write or an edge may have changed what next() says, until
 * next() is called. */
gint gst_ams_mira_emulator_get_fd (GstAmsMiraEmulator *emulator);

G_END_DECLS
