FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /app && /app/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /app /app
RUN useradd --create-home nenkin
USER nenkin
WORKDIR /home/nenkin
ENV PATH=/app/bin:$PATH
EXPOSE 8000
ENTRYPOINT ["nenkin"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
