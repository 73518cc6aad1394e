"""The site as a whole: settings, servers, the pages that span apps, the demo and the drills."""
