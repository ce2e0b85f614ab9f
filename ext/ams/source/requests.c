/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "requests.h"

#include "exposure.h"

struct _GstAmsRequests {
  GMutex lock;
  GstAmsSettings *latest; /* with the pending values */
  GstAmsSettings *accepted;
  gboolean changed;
  gboolean may_have_pending;
  GstAmsExposure exposure;
  GstAmsExposure applied;
  gboolean is_applied;
};

#define LOCK_UNTIL_RETURN(self) \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = \
      g_mutex_locker_new (&(self)->lock)

GstAmsRequests *
gst_ams_requests_new (GObjectClass *klass)
{
  GstAmsRequests *self = g_new0 (GstAmsRequests, 1);

  g_mutex_init (&self->lock);
  self->latest = gst_ams_settings_new (klass);
  self->accepted = gst_ams_settings_new (klass);
  self->exposure = (GstAmsExposure){ GST_AMS_DEFAULT_EXPOSURE_US, 1, 1 };
  return self;
}

void
gst_ams_requests_free (GstAmsRequests *self)
{
  gst_ams_settings_free (self->latest);
  gst_ams_settings_free (self->accepted);
  g_mutex_clear (&self->lock);
  g_free (self);
}

gboolean
gst_ams_requests_needs_review (const GParamSpec *pspec)
{
  return (pspec->flags & GST_PARAM_MUTABLE_PLAYING) &&
      !(pspec->flags & GST_AMS_PARAM_FLAG_OWN);
}

static gboolean
set_accepted (GstAmsRequests *self, const gchar *name, const GValue *value)
{
  gboolean changed = gst_ams_settings_set_by_name (self->accepted, name, value);

  gst_ams_settings_set_by_name (self->latest, name, value);
  self->changed |= changed;
  return changed;
}

gboolean
gst_ams_requests_set (GstAmsRequests *self, GParamSpec *pspec,
    const GValue *value)
{
  LOCK_UNTIL_RETURN (self);
  gdouble *exposure = gst_ams_exposure_member (&self->exposure, pspec->name);
  GValue off = G_VALUE_INIT;

  if (gst_ams_requests_needs_review (pspec)) {
    self->may_have_pending = TRUE;
    return gst_ams_settings_set_by_name (self->latest, pspec->name, value);
  }
  if (exposure) {
    *exposure = g_value_get_double (value);
    set_accepted (self, setting_ae_enable.name,
        g_value_init (&off, G_TYPE_BOOLEAN));
  }
  return set_accepted (self, pspec->name, value) || exposure;
}

void
gst_ams_requests_get (GstAmsRequests *self, GParamSpec *pspec, GValue *value)
{
  LOCK_UNTIL_RETURN (self);
  const gdouble *exposure =
      gst_ams_exposure_member (self->is_applied ? &self->applied
                                                : &self->exposure,
          pspec->name);

  if (exposure)
    g_value_set_double (value,
        CLAMP (*exposure, G_PARAM_SPEC_DOUBLE (pspec)->minimum,
            G_PARAM_SPEC_DOUBLE (pspec)->maximum));
  else
    g_value_copy (gst_ams_settings_peek_by_name (self->latest, pspec->name),
        value);
}

void
gst_ams_requests_unset_defaults (GstAmsRequests *self)
{
  LOCK_UNTIL_RETURN (self);

  gst_ams_settings_unset_defaults (self->latest);
  g_slist_free (gst_ams_settings_update (self->accepted, self->latest,
      GST_AMS_PARAM_FLAG_OWN, 0));
  g_slist_free (gst_ams_settings_update (self->accepted, self->latest, 0,
      GST_PARAM_MUTABLE_PLAYING));
  self->may_have_pending = TRUE;
}

gboolean
gst_ams_requests_may_have_pending (GstAmsRequests *self)
{
  LOCK_UNTIL_RETURN (self);

  return self->may_have_pending;
}

GSList *
gst_ams_requests_list_pending (GstAmsRequests *self, GstAmsSettings **values)
{
  LOCK_UNTIL_RETURN (self);
  GSList *pending;

  *values = gst_ams_settings_copy (self->accepted);
  pending = gst_ams_settings_update (*values, self->latest, 0, 0);
  self->may_have_pending = pending != NULL;
  return pending;
}

void
gst_ams_requests_accept (GstAmsRequests *self, GstAmsSettings *from,
    const gchar *name, gboolean replace)
{
  LOCK_UNTIL_RETURN (self);

  self->changed |= gst_ams_settings_copy_by_name (self->accepted, from, name);
  if (replace)
    gst_ams_settings_copy_by_name (self->latest, from, name);
  self->may_have_pending = TRUE;
}

GSList *
gst_ams_requests_copy_to (GstAmsRequests *self, GstAmsSettings *settings,
    GParamFlags flags, GParamFlags except)
{
  LOCK_UNTIL_RETURN (self);

  return gst_ams_settings_update (settings, self->accepted, flags, except);
}

GstAmsSettings *
gst_ams_requests_copy (GstAmsRequests *self)
{
  LOCK_UNTIL_RETURN (self);

  return gst_ams_settings_copy (self->accepted);
}

gboolean
gst_ams_requests_take_changed (GstAmsRequests *self)
{
  LOCK_UNTIL_RETURN (self);
  gboolean changed = self->changed;

  self->changed = FALSE;
  return changed;
}

gint
gst_ams_requests_get_int (GstAmsRequests *self, const GstAmsIntSetting *key)
{
  LOCK_UNTIL_RETURN (self);

  return gst_ams_settings_get_int (self->accepted, key);
}

gdouble
gst_ams_requests_get_double (GstAmsRequests *self,
    const GstAmsDoubleSetting *key)
{
  LOCK_UNTIL_RETURN (self);

  return gst_ams_settings_get_double (self->accepted, key);
}

const gchar *
gst_ams_requests_get_nick (GstAmsRequests *self, const GstAmsIntSetting *key)
{
  LOCK_UNTIL_RETURN (self);

  return gst_ams_settings_get_nick (self->accepted, key);
}

gboolean
gst_ams_requests_is_set (GstAmsRequests *self, const gchar *name)
{
  LOCK_UNTIL_RETURN (self);

  return gst_ams_settings_has_by_name (self->accepted, name) &&
      gst_ams_settings_is_set_by_name (self->accepted, name);
}

GstAmsExposure
gst_ams_requests_get_exposure (GstAmsRequests *self)
{
  LOCK_UNTIL_RETURN (self);

  return self->exposure;
}

void
gst_ams_requests_set_auto_exposure (GstAmsRequests *self,
    const GstAmsExposure *exposure)
{
  LOCK_UNTIL_RETURN (self);

  if (gst_ams_settings_get_int (self->accepted, &setting_ae_enable))
    self->exposure = *exposure;
}

void
gst_ams_requests_set_applied_exposure (GstAmsRequests *self,
    const GstAmsExposure *exposure)
{
  LOCK_UNTIL_RETURN (self);

  self->is_applied = exposure != NULL;
  if (exposure)
    self->applied = *exposure;
}

GstAmsExposure
gst_ams_requests_get_applied_exposure (GstAmsRequests *self)
{
  LOCK_UNTIL_RETURN (self);

  return self->is_applied ? self->applied : self->exposure;
}
