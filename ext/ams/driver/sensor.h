/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor driver: registers and timing arithmetic, with no I/O of its own.
 *
 * A driver embeds GstAmsSensor first in its structure. Its constructor resets
 * and identifies the chip and sends the upload. The source makes one call at a
 * time, in this order, and may repeat the cycle with other settings:
 *
 *   get_limits, plan ...   capture configure, configure, write_exposure,
 *   capture start, start ...   stop, capture stop
 */

#pragma once

#include "core/host.h"
#include "core/mode.h"

#include <gst/rawsensor/gstrawmeta.h>

G_BEGIN_DECLS

typedef struct _GstAmsSensor GstAmsSensor;

typedef struct {
  /* From one frame's start to the next; 0 if it is that of the caps. The source
   * holds it against the timestamps. If they disagree it warns, and leaves the
   * exposure times of get_values() out of the metas. */
  gdouble period_us;

  /* From the end of the first row's exposure to the start of the readout. */
  gdouble exposure_to_readout_us;
} GstAmsFrameTiming;

typedef struct {
  /* These two touch no hardware. plan() fails for a size, depth or setting
   * that is not possible, and says what is. It judges each value that is set
   * while playing, so it must refuse all that configure() or update() would. */
  void (*get_limits) (GstAmsSensor *sensor, GstAmsLimits *limits);
  gboolean (*plan) (GstAmsSensor *sensor, GstAmsMode *mode, GError **error);

  /* Writes every setting but the exposure, without starting the stream. */
  gboolean (*configure) (GstAmsSensor *sensor, const GstAmsMode *mode,
      GError **error);
  void (*free) (GstAmsSensor *sensor);

  /* The rest are optional. stop() also follows an error, and the end of the
   * stream. It leaves no lamp lit, and must not mind a chip that has gone. */
  gboolean (*start) (GstAmsSensor *sensor, GError **error);
  void (*stop) (GstAmsSensor *sensor);

  /* Moves each value to the nearest that the configured mode can have. The
   * values may be far out of range. Touches no hardware. */
  void (*round_exposure) (GstAmsSensor *sensor, GstAmsExposure *exposure);

  /* Takes rounded values, which must all land on the same frame. */
  gboolean (*write_exposure) (GstAmsSensor *sensor,
      const GstAmsExposure *exposure, GError **error);

  /* Applies a GST_AMS_PARAM_LIVE setting that changed while streaming. A cycle
   * calls it for every frame, so it should write only what that setting needs.
   */
  gboolean (*update) (GstAmsSensor *sensor, const gchar *name, GError **error);

  /* Adds what is known of frames once all writes so far have taken effect:
   * exposure, gains, levels, context, geometry, strobe, serial number. What is
   * in doubt is left out. Touches no hardware. The source calls it after every
   * write, and puts each change in the right frames' metas. */
  void (*get_values) (GstAmsSensor *sensor, GstRawSensorValues *values);

  /* A write made during frame N shows in frame N + delay. `name` is the
   * setting, or NULL for the exposure and gains. The default is 2. With 0,
   * as during sleep, all writes so far show in the next frame. */
  guint (*get_delay) (GstAmsSensor *sensor, const gchar *name);

  /* Whether the setting `name` can change with every frame in the configured
   * mode: exposure-time, analogue-gain, digital-gain, strobe or context. If
   * not, the error says why. Without it, the first three can. */
  gboolean (
      *can_cycle) (GstAmsSensor *sensor, const gchar *name, GError **error);

  /* For a driver whose capture writes the registers itself, frame by frame, and
   * whose read() gives each frame's exposure and gain. It copies the rounded
   * `steps`, and from then on aims steps[F % n_steps] at the frame whose OFFSET
   * is F. It may come before the capture's start(), or while streaming.
   * write_exposure() and configure() end the cycle. */
  void (*run_cycle) (GstAmsSensor *sensor, const GstAmsExposure *steps,
      guint n_steps);

  /* Fills in what it knows of the timing that the registers give now. `timing`
   * is zeroed. Called for every frame; touches no hardware. */
  void (*get_timing) (GstAmsSensor *sensor, GstAmsFrameTiming *timing);

  /* Adds readings, such as the temperature. Called for every frame. */
  void (*measure) (GstAmsSensor *sensor, GstRawSensorValues *values);

  /* Gets a read-only property. Without it, or on FALSE, it has its default. */
  gboolean (
      *get_status) (GstAmsSensor *sensor, const gchar *name, GValue *value);

  /* Takes a frame by register, for trigger-mode=software. */
  gboolean (*trigger) (GstAmsSensor *sensor, GError **error);

  gboolean (*read_register) (GstAmsSensor *sensor, guint address, guint *value,
      GError **error);
  gboolean (*write_register) (GstAmsSensor *sensor, guint address, guint value,
      GError **error);
} GstAmsSensorOps;

struct _GstAmsSensor {
  const GstAmsSensorOps *ops;
  GstAmsHost *host;

  /* Frames come only when asked for, as with a trigger or during sleep, so
   * their absence is no fault. configure() and update() keep it true. */
  gboolean on_demand;

  /* Its times rest on a kernel driver's word, so the source measures the frame
   * period before it lets the first frame go. */
  gboolean timing_is_a_guess;

  /* So many frames after start() may have another exposure and gain than those
   * written before it. Their metas have neither. */
  guint n_unsettled_frames;
};

/* What get_values() and get_timing() give, or nothing without them. */
GstRawSensorValues gst_ams_sensor_get_values (GstAmsSensor *sensor);
GstAmsFrameTiming gst_ams_sensor_get_timing (GstAmsSensor *sensor);

/* The color-filter setting, or `detected` where that is "auto". Sets the
 * mosaic of the whole array, unflipped, with the rgbir-pattern setting if the
 * element has one. */
gboolean gst_ams_sensor_choose_mosaic (GstAmsSensor *sensor,
    GstRawMosaic detected, GstRawInfo *info, GError **error);

G_END_DECLS
