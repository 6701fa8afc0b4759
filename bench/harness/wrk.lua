function init(args)
  wrk.method = args[1]
  wrk.body = args[2]
end

function done(summary)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  print(string.format('{"answered":%d,"refused":%d,"failed":%d}', summary.requests, errors.status, failed))
end
