FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY . .
RUN python -m venv /opt/dishforge \
    && /opt/dishforge/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --create-home --uid 10001 dishforge \
    && install -d -o dishforge /data
COPY --from=build /opt/dishforge /opt/dishforge
ENV PATH=/opt/dishforge/bin:$PATH \
    NUMBA_CACHE_DIR=/home/dishforge/.cache/numba \
    DISHFORGE_HOST=0.0.0.0 \
    DISHFORGE_DATA_DIR=/data
USER 10001
WORKDIR /home/dishforge
# A worker on the same kind of processor as the builder then starts without compiling.
RUN python -c "from solver.jobs import warm_up; warm_up()"
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=3)"]
ENTRYPOINT ["dishforge"]
CMD ["serve"]
