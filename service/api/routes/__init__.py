"""One router for each resource."""

from service.api.routes import health, imports, jobs, manual, page, reference, results, views

ROUTERS = [each.router for each in (jobs, results, views, imports, reference, health, page, manual)]
