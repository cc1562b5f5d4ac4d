# From the repository's root: docker build -f deploy/Dockerfile -t strikebook .
FROM python:3.11-bookworm AS build
WORKDIR /source
COPY . .
RUN make wheel \
    && python3 -m venv /opt/strikebook \
    && /opt/strikebook/bin/pip install --no-cache-dir -c constraints.txt dist/*.whl

FROM python:3.11-slim-bookworm
COPY --from=build /opt/strikebook /opt/strikebook
ENV PATH=/opt/strikebook/bin:$PATH
# The demo venue, reachable from outside the container. Mount your own over it.
RUN useradd --uid 10001 --no-create-home strikebook \
    && install -d -o strikebook /data \
    && mkdir /etc/strikebook \
    && strikebook init /etc/strikebook/venue.toml \
    && sed -i 's/^host = .*/host = "0.0.0.0"\ncontrol_host = "0.0.0.0"\ncontrol_names = ["strikebook"]/' \
        /etc/strikebook/venue.toml
USER 10001
WORKDIR /data
EXPOSE 17001 17002 17003 17004 17080
HEALTHCHECK --interval=10s --start-period=60s \
    CMD ["python3", "-c", "from http.client import HTTPConnection as C; c = C('127.0.0.1', 17080); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
ENTRYPOINT ["strikebook"]
CMD ["serve", "--config", "/etc/strikebook/venue.toml"]
